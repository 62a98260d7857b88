# PyInstaller's recipe for the two programs, which need no Python. packaging/make.py runs it.
import re
import sys
import sysconfig
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path.insert(0, str(ROOT))

from marcedit_cn.bundled import MANUAL, NAME, RESOURCES, VERSION
from marcedit_cn.i18n import LANGUAGES

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
UNUSED_PLUGINS = re.compile(
    r"/plugins/(egldeviceintegrations|generic|iconengines|networkinformation|tls)/"
    r"|/plugins/imageformats/(?!(lib)?qjpeg)"  # PNG is built in
    r"|/plugins/platforms/(lib)?q(direct2d|eglfs|linuxfb|minimal|vkkhrdisplay|vnc)"
    r"|virtualkeyboardplugin|opengl32sw|libqgtk3"  # the last would bring all of GTK
)
# tqdm and openpyxl would bring these along from any machine that happens to have them.
OPTIONAL_PACKAGES = ["pandas", "numpy", "IPython", "matplotlib", "PIL", "lxml"]
UNUSED_TRANSLATIONS = re.compile(rf"/(?!qtbase_({'|'.join(LANGUAGES)})\.)\w+\.qm$")


def data_files():
    data = [(RESOURCES, "marcedit_cn/resources")]
    for path in MANUAL.rglob("*"):
        if path.is_file() and path.suffix not in (".py", ".pyc"):
            data.append((path, "marcedit_cn" / path.parent.relative_to(ROOT)))
    data += [(path, "licenses") for path in (ROOT / "LICENSE", HERE / "NOTICES.md", *HERE.glob("licenses/*"))]
    for place in (sysconfig.get_path("stdlib"), sys.base_prefix):
        data += [(path, "licenses/python") for path in Path(place).glob("LICENSE.txt")]
    for requirement in PROJECT["dependencies"]:  # each holds its licence, and keyring's lists its backends
        data += copy_metadata(Requirement(requirement).name, recursive=True)
    return [(str(source), str(target)) for source, target in data]


def without_unused_qt(entries):
    """Drop the plugins and translations that we never load, then the libraries that only they needed."""
    kept = {
        Path(entry[0]): entry
        for entry in entries
        if not any(unused.search(Path(entry[0]).as_posix()) for unused in (UNUSED_PLUGINS, UNUSED_TRANSLATIONS))
    }
    imports = {
        Path(target).name: {name.lower() for name, _found in get_imports(source)}
        for target, source, kind in entries
        if kind in ("BINARY", "EXTENSION")
    }
    linked = set().union(*imports.values())
    libraries = {name for name in imports if name.startswith(("Qt6", "libQt6")) or name.lower() in linked}
    dropped = imports.keys() - {path.name for path in kept}
    while True:
        needed = set().union(*(imports[name] for name in imports.keys() - dropped))
        if not (idle := {name for name in libraries - dropped if name.lower() not in needed}):
            return [entry for path, entry in kept.items() if path.name not in dropped]
        dropped |= idle


def windows_details(name):
    """What Explorer shows under Properties. Open With names the editor by its description."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    english, unicode = 0x0409, 1200
    texts = {
        "FileDescription": name,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
        "ProductName": NAME,
        "ProductVersion": VERSION,
        "LegalCopyright": re.search("Copyright.*", (ROOT / "LICENSE").read_text(encoding="utf-8"))[0],
    }
    table = info.StringTable(f"{english:04X}{unicode:04X}", [info.StringStruct(*each) for each in texts.items()])
    version = info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [english, unicode])])],
    )
    return {"icon": str(HERE / "icon.ico"), "manifest": str(HERE / "windows.manifest"), "version": version}


# One analysis serves both programs, which halves the time.
SCRIPTS = {NAME: ROOT / "marcedit_cn" / "__main__.py", f"{NAME}-cli": ROOT / "marcedit_cn" / "cli" / "__main__.py"}
found = Analysis(
    [str(script) for script in SCRIPTS.values()],
    pathex=[str(ROOT)],
    datas=data_files(),
    hiddenimports=collect_submodules("marcedit_cn"),  # schemes, commands and dialogs are found by name
    excludes=["tkinter", "PySide6.QtNetwork", "setuptools", *OPTIONAL_PACKAGES],
)
modules = PYZ(found.pure)
hooks = [entry for entry in found.scripts if Path(entry[1]) not in SCRIPTS.values()]
programs = [
    EXE(
        modules,
        [*hooks, ("__main__", str(script), "PYSOURCE")],
        exclude_binaries=True,
        name=name,
        console=name != NAME,
        **(windows_details(name) if sys.platform == "win32" else {}),
    )
    for name, script in SCRIPTS.items()
]

# A folder, not one file: Qt's licence lets users replace its libraries, and it starts sooner.
folder = COLLECT(*programs, without_unused_qt(found.binaries + found.datas), name=NAME)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=str(HERE / "icon.icns"),
        bundle_identifier="org.marcedit-cn.editor",
        version=VERSION,
        info_plist={
            "CFBundleExecutable": NAME,
            "CFBundleLocalizations": list(LANGUAGES),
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
