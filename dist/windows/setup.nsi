; makensis -DVERSION=1.2.3 -DFILES=FOLDER -DOUTPUT=FILE setup.nsi
; Without questions: setup.exe /S, with /PATH to change the user's PATH.
Target amd64-unicode
Name "Rookery"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
BrandingText "Rookery ${VERSION}"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Rookery"
InstallDir "$LOCALAPPDATA\Programs\Rookery"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Rookery"
VIAddVersionKey FileDescription "Rookery setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The Rookery developers, under the GNU GPL 3 or later"

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!define MUI_ICON rookery.ico
!define MUI_UNICON rookery.ico
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_COMPONENTSPAGE_TEXT_TOP "Rookery reviews your chess games. It is installed for you alone. If it is running, it is closed first, and your games stay."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "Rookery is in the Start menu, and opens in your browser."
!define MUI_FINISHPAGE_RUN "$INSTDIR\Rookery.exe"
!define MUI_FINISHPAGE_RUN_TEXT "Start Rookery now"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Rookery will be removed. Your games, your training and the engine stay in $APPDATA\rookery."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section "Rookery, and an external engine for Lichess"
    SectionIn RO
    InitPluginsDir
    File "/oname=$PLUGINSDIR\Rookery.exe" "${FILES}/Rookery.exe"
    ExecWait '"$PLUGINSDIR\Rookery.exe" --end-programs-in "$INSTDIR"'

    SetOutPath $INSTDIR
    File "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    ; A browser stays in the folder in which it is started, and that could then not be removed.
    SetOutPath $PROFILE
    CreateShortcut "$SMPROGRAMS\Rookery.lnk" "$INSTDIR\Rookery.exe"
    CreateShortcut "$SMPROGRAMS\External engine for Lichess.lnk" "$INSTDIR\uci-provider.exe" "lichess --open" "$INSTDIR\Rookery.exe"

    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Rookery"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\Rookery.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The Rookery developers"
    WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section /o "Commands for a terminal (add to PATH)" PathSection
    ExecWait '"$INSTDIR\Rookery.exe" --add-to-path "$INSTDIR"' $0
    ${If} $0 != 0
        MessageBox MB_ICONEXCLAMATION "PATH could not be changed. The programs are in $INSTDIR." /SD IDOK
    ${EndIf}
SectionEnd

Function .onInit
    ${GetParameters} $0
    ClearErrors
    ${GetOptions} $0 "/PATH" $1
    ${IfNot} ${Errors}
        !insertmacro SelectSection ${PathSection}
    ${EndIf}
FunctionEnd

; Each file is named, so that none of the user's goes with them.
Section Uninstall
    ExecWait '"$INSTDIR\Rookery.exe" --end-programs-in "$INSTDIR"'
    ExecWait '"$INSTDIR\Rookery.exe" --remove-from-path "$INSTDIR"'
    Delete "$SMPROGRAMS\Rookery.lnk"
    Delete "$SMPROGRAMS\External engine for Lichess.lnk"
    Delete "$INSTDIR\Rookery.exe"
    Delete "$INSTDIR\fishnet-worker.exe"
    Delete "$INSTDIR\gm-server.exe"
    Delete "$INSTDIR\uci-provider.exe"
    Delete "$INSTDIR\LICENSE.txt"
    Delete "$INSTDIR\NOTICES.txt"
    Delete "$INSTDIR\README.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir $INSTDIR
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
