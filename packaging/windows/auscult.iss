; Inno Setup 6. build.ps1 passes Version.
#define Root "..\.."

[Setup]
AppId=app.auscult.Auscult
AppName=Auscult
AppVersion={#Version}
DefaultDirName={autopf}\Auscult
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile={#Root}\icons\auscult.ico
UninstallDisplayIcon={app}\auscult-window.exe
OutputDir={#Root}\target\packages
OutputBaseFilename=auscult-{#Version}-windows-setup

[Files]
Source: "{#Root}\target\release\auscult.exe"; DestDir: "{app}"
Source: "{#Root}\target\release\auscult-window.exe"; DestDir: "{app}"
Source: "{#Root}\target\NOTICES.txt"; DestDir: "{app}"
Source: "{#Root}\README.md"; DestDir: "{app}"
Source: "{#Root}\docs\*"; DestDir: "{app}\docs"; Flags: recursesubdirs

[Icons]
Name: "{autoprograms}\Auscult"; Filename: "{app}\auscult-window.exe"

; Offers Auscult under "Open with", and leaves the default player alone.
[Registry]
Root: HKA; Subkey: "Software\Classes\Auscult.Recording"; ValueType: string; ValueData: "Heart sound recording"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Auscult.Recording\shell\open\command"; ValueType: string; ValueData: """{app}\auscult-window.exe"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.wav\OpenWithProgids"; ValueType: string; ValueName: "Auscult.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.flac\OpenWithProgids"; ValueType: string; ValueName: "Auscult.Recording"; ValueData: ""; Flags: uninsdeletevalue

[Run]
Filename: "{app}\auscult-window.exe"; Description: "Start Auscult"; Flags: postinstall nowait skipifsilent
