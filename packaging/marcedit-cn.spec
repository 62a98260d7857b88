# Builds dist/marcedit-cn, which needs no Python: pyinstaller packaging/marcedit-cn.spec
import sys
import sysconfig
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))

from marcedit_cn.bundled import NAME, VERSION

data = [(ROOT / "resources", "marcedit_cn/resources")]
data += [(path, "licenses") for path in (ROOT / "LICENSE", HERE / "NOTICES.md", *(HERE / "licenses").iterdir())]
for package in ("pymarc", "platformdirs", "XlsxWriter", "regex", "tqdm", "urllib3", "truststore"):
    data += copy_metadata(package)  # each holds its licence
for place in (sysconfig.get_path("stdlib"), sys.base_prefix):
    data += [(path, "licenses/python") for path in Path(place).glob("LICENSE.txt")]

icon = str(HERE / ("icon.icns" if sys.platform == "darwin" else "icon.ico")) if sys.platform != "linux" else None
parts = []
for name, script, console in ((NAME, "__main__.py", False), (f"{NAME}-cli", "cli/__main__.py", True)):
    found = Analysis(
        [str(ROOT / "marcedit_cn" / script)],
        pathex=[str(ROOT)],
        datas=[(str(source), target) for source, target in data],
        # Schemes are found by listing their folder, and commands and dialogs by their names.
        hiddenimports=collect_submodules("marcedit_cn.schemes")
        + collect_submodules("marcedit_cn.cli" if console else "marcedit_cn.ui"),
        excludes=["tkinter", "PySide6.QtNetwork", "pandas", "numpy", "IPython", "matplotlib"],
    )
    program = EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    parts += [program, found.binaries, found.datas]

# A folder, not one file: Qt's licence lets users replace its libraries, and it starts sooner.
folder = COLLECT(*parts, name=NAME)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=icon,
        bundle_identifier="org.marcedit-cn.editor",
        version=VERSION,
        info_plist={
            "CFBundleExecutable": NAME,
            "CFBundleLocalizations": ["en", "fr"],
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "MARC records",
                    "CFBundleTypeExtensions": ["mrc", "marc", "mrk", "mrk8"],
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Alternate",
                }
            ],
        },
    )
