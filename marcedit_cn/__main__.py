"""Starts the editor. Worker processes import this module, so it must not import Qt itself."""

import builtins
import gc
import sys

from marcedit_cn import system


def main() -> int:
    if getattr(sys, "frozen", False):
        from multiprocessing import freeze_support

        freeze_support()
    gc.disable()  # see collect_on_this_thread
    with system.last_words_shown():
        try:
            return _start()
        except Exception as error:  # before the window can show it
            from marcedit_cn import log

            sys.exit(log.report(error))


def load_qt() -> None:
    """PySide would read the source of every later import, to look for options that we do not use."""
    plain = builtins.__import__
    import PySide6.QtWidgets  # noqa: F401

    builtins.__import__ = plain


def _start() -> int:
    try:
        load_qt()
        from marcedit_cn.ui.launch import launch
    except (ImportError, OSError) as error:
        from marcedit_cn.i18n import _, set_language, system_language

        set_language(system_language())
        sys.exit(
            _(
                "Qt cannot be loaded: {cause}\nThe installing page of the manual lists what it needs.",
                cause=error,
            )
        )
    return launch(system.expand_wildcards(sys.argv[1:]))


if __name__ == "__main__":
    sys.exit(main())
