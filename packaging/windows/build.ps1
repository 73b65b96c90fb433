# Builds the installer into target\packages. Needs Python and Inno Setup 6.
$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
Set-Location "$PSScriptRoot\..\.."
# With the C runtime linked in, no redistributable is needed.
$env:RUSTFLAGS = '-C target-feature=+crt-static'
cargo build --release --locked --features launcher
python packaging\notices.py target\NOTICES.txt
$version = (target\release\auscult.exe --version).Split(' ')[1]
& "${env:ProgramFiles(x86)}\Inno Setup 6\ISCC.exe" "/DVersion=$version" packaging\windows\auscult.iss
