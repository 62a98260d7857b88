; The Windows installer, for Inno Setup 6.3 or later. Make the PyInstaller build first, then:
;   iscc /DVersion=1.0.0 packaging\windows.iss

[Setup]
AppId=marcedit-cn
AppName=marcedit-cn
AppVersion={#Version}
DefaultDirName={autopf}\marcedit-cn
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
; Version 1.0.0 ticked the association itself, so its choice is not carried over.
UsePreviousTasks=no
LicenseFile=..\LICENSE
SetupIconFile=icon.ico
UninstallDisplayIcon={app}\marcedit-cn.exe
OutputDir=..\dist
OutputBaseFilename=marcedit-cn-{#Version}-setup

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
Name: "fr"; MessagesFile: "compiler:Languages\French.isl"

[Tasks]
Name: "associate"; Description: "{cm:AssocFileExtension,marcedit-cn,.mrc}"; Flags: unchecked

[InstallDelete]
; An earlier version's libraries and translations would be loaded beside the new ones.
Type: filesandordirs; Name: "{app}\_internal"; Check: IsUpgrade

[Files]
Source: "..\dist\marcedit-cn\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\marcedit-cn"; Filename: "{app}\marcedit-cn.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\marcedit-cn.mrc"; ValueType: string; ValueData: "MARC"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\marcedit-cn.mrc\DefaultIcon"; ValueType: string; ValueData: "{app}\marcedit-cn.exe,0"
Root: HKA; Subkey: "Software\Classes\marcedit-cn.mrc\shell\open\command"; ValueType: string; ValueData: """{app}\marcedit-cn.exe"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.mrc\OpenWithProgids"; ValueType: string; ValueName: "marcedit-cn.mrc"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.mrc"; ValueType: string; ValueData: "marcedit-cn.mrc"; Flags: uninsdeletevalue; Tasks: associate

[Run]
Filename: "{app}\marcedit-cn.exe"; Description: "{cm:LaunchProgram,marcedit-cn}"; Flags: nowait postinstall skipifsilent

[Code]
// In a folder that holds another program, _internal is not ours to delete.
function IsUpgrade: Boolean;
begin
  Result := FileExists(ExpandConstant('{app}\marcedit-cn.exe'));
end;
