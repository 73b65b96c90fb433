; Installs for one user, so it needs no administrator. packaging/windows/build defines the names in capitals.
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!include Integration.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define Window "$INSTDIR\auscult-window.exe"
!define Classes "Software\Classes"
!define Entry "Software\Microsoft\Windows\CurrentVersion\Uninstall\Auscult"

Name Auscult
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Auscult"
InstallDirRegKey HKCU "${Entry}" InstallLocation
BrandingText "Auscult ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName Auscult
VIAddVersionKey FileDescription "Auscult Setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The Auscult contributors"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_DIRECTORYPAGE_TEXT_TOP "Auscult records, shows and classifies heart sounds. It is for teaching, research and review, \
  and is not a medical device.$\n$\nIt is installed for you alone, and needs no administrator."
!define MUI_FINISHPAGE_TEXT "Auscult and its manual are in the Start menu. For sound files, it is under $\"Open with$\"."
!define MUI_FINISHPAGE_RUN "${Window}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your recordings, labels, models and settings stay where they are."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro ForEachSoundExtension Do
  !insertmacro ${Do} .wav
  !insertmacro ${Do} .flac
  !insertmacro ${Do} .mp3
  !insertmacro ${Do} .m4a
  !insertmacro ${Do} .ogg
  !insertmacro ${Do} .opus
  !insertmacro ${Do} .aif
  !insertmacro ${Do} .aiff
!macroend

; Only under "Open with": the user's player stays the default.
!macro Offer Extension
  WriteRegStr HKCU "${Classes}\${Extension}\OpenWithProgids" Auscult.Recording ""
!macroend

!macro Withdraw Extension
  DeleteRegValue HKCU "${Classes}\${Extension}\OpenWithProgids" Auscult.Recording
  DeleteRegKey /ifnosubkeys /ifnovalues HKCU "${Classes}\${Extension}\OpenWithProgids"
  DeleteRegKey /ifnosubkeys /ifnovalues HKCU "${Classes}\${Extension}"
!macroend

!macro FileType Type Description
  WriteRegStr HKCU "${Classes}\${Type}" "" "${Description}"
  WriteRegStr HKCU "${Classes}\${Type}\DefaultIcon" "" '"${Window}",0'
  WriteRegStr HKCU "${Classes}\${Type}\shell\open\command" "" '"${Window}" "%1"'
!macroend

; A running program cannot be opened for writing. Stopping it could cut off a take, so the user is asked to.
!macro WaitUntilClosed Program
  ${DoWhile} ${FileExists} "$INSTDIR\${Program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${Program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${Program} cannot be changed. Close Auscult, then press Retry." /SD IDCANCEL IDCANCEL`
      Abort
    ${EndIf}
  ${Loop}
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    MessageBox MB_ICONSTOP "Auscult needs Windows 10 or newer." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro WaitUntilClosed auscult.exe
  !insertmacro WaitUntilClosed auscult-window.exe
  SetOutPath "$INSTDIR"
  File /r "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut /NoWorkingDir "$SMPROGRAMS\Auscult.lnk" "${Window}"
  CreateShortcut "$SMPROGRAMS\Auscult manual.lnk" "$INSTDIR\README.html"

  !insertmacro FileType Auscult.Recording "Heart sound recording"
  !insertmacro ForEachSoundExtension Offer
  !insertmacro FileType Auscult.Test "Auscult listening test"
  WriteRegStr HKCU "${Classes}\.auscult-test" "" Auscult.Test
  ${NotifyShell_AssocChanged}

  WriteRegStr HKCU "${Entry}" DisplayName Auscult
  WriteRegStr HKCU "${Entry}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${Entry}" DisplayIcon "${Window}"
  WriteRegStr HKCU "${Entry}" Publisher "The Auscult contributors"
  WriteRegStr HKCU "${Entry}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${Entry}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${Entry}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${Entry}" NoModify 1
  WriteRegDWORD HKCU "${Entry}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${Entry}" EstimatedSize $0
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed auscult.exe
  !insertmacro WaitUntilClosed auscult-window.exe
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Auscult.lnk"
  Delete "$SMPROGRAMS\Auscult manual.lnk"

  !insertmacro ForEachSoundExtension Withdraw
  DeleteRegKey HKCU "${Classes}\Auscult.Recording"
  DeleteRegKey HKCU "${Classes}\Auscult.Test"
  DeleteRegKey HKCU "${Classes}\.auscult-test"
  DeleteRegKey HKCU "${Entry}"
  ${NotifyShell_AssocChanged}
SectionEnd
