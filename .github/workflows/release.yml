# Pushing a tag such as v1.1.0 makes a release. Started by hand, it builds everything and releases nothing.
# Each step is a script that also runs outside GitHub; docs/releasing.md says which have been tried.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          # What users get, so it must be a series whose fixes still come as installers. See docs/releasing.md.
          python-version: "3.14"
      - name: Check the tag
        if: github.ref_type == 'tag'
        run: python packaging/release.py check "$GITHUB_REF_NAME"
      - name: Install Qt's libraries
        if: runner.os == 'Linux'
        run: bash .ci/run libraries
      - name: Test
        run: python packaging/run.py test -q -m "not (builds or wine)"
      - name: Build
        run: python packaging/run.py build
        env:
          # The place for signing: a command that is given each file's path. Unset, nothing is signed.
          MARCEDIT_CN_SIGN: ${{ secrets[format('SIGN_{0}', runner.os)] }}
      - name: Install for one user, run and remove
        if: runner.os == 'Windows'
        run: python packaging/try_msi.py dist/*.msi "$LOCALAPPDATA/Programs/marcedit-cn"
      - name: Install for all users, run and remove
        if: runner.os == 'Windows'
        run: python packaging/try_msi.py dist/*.msi "$PROGRAMFILES/marcedit-cn" ALLUSERS=1
      - name: Build the wheel
        if: runner.os == 'Linux'
        run: .venv/bin/python -m build --wheel
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ runner.os }}
          path: dist/
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: build
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Write the checksums and the notes
        run: |
          python3 packaging/release.py checksums dist
          python3 packaging/release.py notes > notes.md
      - name: Publish
        run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --notes-file notes.md
        env:
          GH_TOKEN: ${{ github.token }}
