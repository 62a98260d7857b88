"""Packs a folder of built programs as a Windows installer: python packaging/msi.py FOLDER VERSION OUT.msi

It is what Microsoft calls a dual-purpose package: for one user with no elevation, or, given ALLUSERS=1,
for all. It is written through Windows' own msi.dll, so building it needs no other tool.
"""

import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

with warnings.catch_warnings(action="ignore"):  # from Python 3.13 on, python-msilib provides it
    import msilib
    from msilib import schema, sequence

NAME = "marcedit-cn"
UPGRADE_CODE = (
    "{6F1D5C0E-8B0A-4C57-9E43-2A7C1B94D3E6}"  # by which a version finds the others: never change it
)
EXTENSIONS = (".mrc", ".marc", ".mrk", ".mrk8", ".marcxml")
FOLDER = "INSTALLDIR"  # also the name of the component that holds the programs
EDITOR = f"[{FOLDER}]{NAME}.exe"

# Values of the installer's tables.
_INSTALLER_5 = 500  # the first that knows dual-purpose packages
_USER_OR_MACHINE = -1  # the root of the registry that suits the installation
_ONLY_DETECT, _UP_TO_AND_INCLUDING = 0x002, 0x200
_START_WITHOUT_WAITING = 34 | 0xC0

_TABLES = """_Validation AdminExecuteSequence Component CustomAction Directory Feature FeatureComponents File
    Icon InstallExecuteSequence InstallUISequence LaunchCondition Media Property Registry Shortcut Upgrade"""
_STANDARD_STEPS = """FindRelatedProducts LaunchConditions CostInitialize FileCost CostFinalize ExecuteAction
    InstallValidate InstallInitialize RemoveExistingProducts ProcessComponents UnpublishFeatures
    RemoveRegistryValues RemoveShortcuts RemoveFiles InstallAdminPackage InstallFiles CreateShortcuts
    WriteRegistryValues RegisterUser RegisterProduct PublishFeatures PublishProduct InstallFinalize"""
_MOVED_STEPS = {
    "LaunchConditions": 250,  # once a newer version has been looked for
    "RemoveExistingProducts": 1501,  # before any new file, so that none of the old libraries stays
}


def _new_database(path, version):
    names = _TABLES.split()
    tables = SimpleNamespace(
        tables=[table for table in schema.tables if table.name in names],
        _Validation_records=[row for row in schema._Validation_records if row[0] in names],
    )
    database = msilib.init_database(str(path), tables, NAME, msilib.gen_uuid(), version, NAME)
    summary = database.GetSummaryInformation(1)
    summary.SetProperty(msilib.PID_PAGECOUNT, _INSTALLER_5)
    summary.Persist()
    return database


def _add_files(database, folder):
    cabinet = msilib.CAB("files")
    root = msilib.Directory(database, cabinet, None, str(folder.parent), "TARGETDIR", "SourceDir")
    programs = msilib.Directory(database, cabinet, root, ".", "ProgramFiles64Folder", ".")
    msilib.Directory(database, cabinet, root, ".", "ProgramMenuFolder", ".")
    msilib.Feature(database, "Editor", NAME, None, 1, directory=FOLDER).set_current()

    def add(parent, path, key, name):
        directory = msilib.Directory(
            database, cabinet, parent, path.name, key, f"{parent.make_short(name)}|{name}"
        )
        for child in sorted(path.iterdir()):
            if child.is_dir():
                add(directory, child, f"folder.{child.name}", child.name)
            else:
                directory.add_file(child.name)

    add(programs, folder, FOLDER, NAME)
    cabinet.commit(database)


def _open_with():
    """It offers itself for these types, and takes none of them from MarcEdit."""
    kind, command = f"{NAME}.records", f'"{EDITOR}" "%1"'
    values = [
        (kind, None, "MARC records"),
        (rf"{kind}\DefaultIcon", None, f"{EDITOR},0"),
        (rf"{kind}\shell\open\command", None, command),
        (rf"Applications\{NAME}.exe\shell\open\command", None, command),
        *((rf"{extension}\OpenWithProgids", kind, None) for extension in EXTENSIONS),
    ]
    return [
        (f"value{at}", _USER_OR_MACHINE, rf"Software\Classes\{key}", name, value, FOLDER)
        for at, (key, name, value) in enumerate(values)
    ]


def _steps(standard):
    return [
        (action, condition, _MOVED_STEPS.get(action, place))
        for action, condition, place in standard
        if action in _STANDARD_STEPS.split()
    ]


def _rows(version):
    properties = {
        "UpgradeCode": UPGRADE_CODE,
        "ALLUSERS": "2",
        "MSIINSTALLPERUSER": "1",
        "SecureCustomProperties": f"OLDER;NEWER;{FOLDER}",
        # Write every file: one that the old version has could be passed over, and then removed with it.
        "REINSTALLMODE": "amus",
        "ARPPRODUCTICON": "icon.ico",
        "ARPNOMODIFY": "1",
    }
    shortcut = ("MARCED~2|" + NAME, FOLDER, EDITOR, None, "Check and fix the call numbers in MARC records")
    # The installer has no pages, so the editor's opening is the sign that all went well.
    is_watched = "UILevel > 2 AND NOT Installed AND NOT ALLUSERS"
    return {
        "Property": list(properties.items()),
        "Icon": [("icon.ico", msilib.Binary(str(Path(__file__).with_name("icon.ico"))))],
        "Shortcut": [("start", "ProgramMenuFolder", *shortcut, None, None, None, None, None)],
        "Registry": _open_with(),
        "Upgrade": [
            (UPGRADE_CODE, None, version, None, _UP_TO_AND_INCLUDING, None, "OLDER"),
            (UPGRADE_CODE, version, None, None, _ONLY_DETECT, None, "NEWER"),
        ],
        "LaunchCondition": [("Installed OR NOT NEWER", f"A newer version of {NAME} is already installed.")],
        "CustomAction": [("OpenEditor", _START_WITHOUT_WAITING, FOLDER, f'"{EDITOR}"')],
        "InstallUISequence": _steps(sequence.InstallUISequence),
        "InstallExecuteSequence": [
            *_steps(sequence.InstallExecuteSequence),
            ("OpenEditor", is_watched, 6700),
        ],
        "AdminExecuteSequence": _steps(sequence.AdminExecuteSequence),
    }


def write(folder, version, path):
    database = _new_database(path, version)
    _add_files(database, folder.absolute())
    for table, rows in _rows(version).items():
        msilib.add_data(database, table, rows)
    database.Commit()
    database.Close()


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    write(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
