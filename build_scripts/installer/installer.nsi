; The per-user installer. nsis.py defines the names in capitals.
Target ${TARGET}
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
SetCompressorDictSize 64
AllowSkipFiles off

!include MUI2.nsh
!include FileFunc.nsh
!include LogicLib.nsh
!include WordFunc.nsh
!include x64.nsh
!include "${ENTRIES}"

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\${APP_FOLDER}"
!define FILE_TYPE "${APP_FOLDER}.Project"

Name "${PRODUCT}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\${PRODUCT}"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
BrandingText "${PRODUCT} ${VERSION}"

!ifdef SIGN
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\solvency.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Russian

LangString Running ${LANG_ENGLISH} "${PRODUCT} is running. Save your work, close it and try again."
LangString Running ${LANG_RUSSIAN} "Программа ${PRODUCT} запущена. Сохраните работу, закройте её и повторите."
LangString Unsupported ${LANG_ENGLISH} "${PRODUCT} needs 64-bit Windows 10 version 1809, Windows Server 2019 or later."
LangString Unsupported ${LANG_RUSSIAN} "Программе ${PRODUCT} нужна 64-разрядная Windows 10 версии 1809, Windows Server 2019 или новее."
LangString Newer ${LANG_ENGLISH} "The newer version $1 is installed. To go back to ${VERSION}, uninstall it first."
LangString Newer ${LANG_RUSSIAN} "Установлена более новая версия $1. Чтобы вернуться к ${VERSION}, сначала удалите её."
LangString NotInstalled ${LANG_ENGLISH} "The folder is read-only, full or in use. Nothing was changed."
LangString NotInstalled ${LANG_RUSSIAN} "Папка недоступна для записи, заполнена или занята. Ничего не изменено."
LangString ProjectFile ${LANG_ENGLISH} "Solvency project"
LangString ProjectFile ${LANG_RUSSIAN} "Проект анализа платёжеспособности"

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "${PRODUCT}"
VIAddVersionKey /LANG=0 FileDescription "${PRODUCT} installer"
VIAddVersionKey /LANG=0 ProductVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

Var Staged ; the new version, until all of it is on disk
Var Aside ; the old version, until the new one is in its place
Var Failed

!macro Refuse MESSAGE STATUS
  MessageBox MB_OK|MB_ICONEXCLAMATION "${MESSAGE}" /SD IDOK
  SetErrorLevel ${STATUS}
  Quit
!macroend

; A running program cannot be opened for writing.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "${PROGRAM}"
    SetFileAttributes "${PROGRAM}" NORMAL
    ClearErrors
    FileOpen $0 "${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro WaitForBoth FOLDER
  !insertmacro WaitUntilClosed "${FOLDER}\solvency.exe"
  !insertmacro WaitUntilClosed "${FOLDER}\solvency-cli.exe"
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

!macro NewFolder VARIABLE
  GetTempFileName ${VARIABLE} "$INSTDIR"
  Delete ${VARIABLE}
  CreateDirectory ${VARIABLE}
!macroend

; For five seconds, since an antivirus holds new files for a moment.
!macro Move FROM TO
  StrCpy $0 0
  ${DoWhile} ${FileExists} "${FROM}"
    ${If} $0 = 20
      StrCpy $Failed 1
      ${Break}
    ${ElseIf} $0 > 0
      Sleep 250
    ${EndIf}
    Rename "${FROM}" "${TO}"
    IntOp $0 $0 + 1
  ${Loop}
!macroend

!macro Swap NAME
  ${If} $Failed != 1
    !insertmacro Move "$INSTDIR\${NAME}" "$Aside\${NAME}"
  ${EndIf}
  ${If} $Failed != 1
    !insertmacro Move "$Staged\${NAME}" "$INSTDIR\${NAME}"
  ${EndIf}
!macroend

!macro SwapBack NAME
  ${IfNot} ${FileExists} "$Staged\${NAME}"
    !insertmacro Move "$INSTDIR\${NAME}" "$Staged\${NAME}"
  ${EndIf}
  !insertmacro Move "$Aside\${NAME}" "$INSTDIR\${NAME}"
!macroend

; What the old uninstaller has left in one of our folders is the user's.
!macro ReturnOwnFiles NAME
  !if "${NAME}" != "_internal"
    ${If} ${FileExists} "$Aside\${NAME}\*.*"
      ClearErrors
      CopyFiles /SILENT "$Aside\${NAME}\*.*" "$INSTDIR\${NAME}"
      ${IfNot} ${Errors}
        RMDir /r "$Aside\${NAME}"
      ${EndIf}
    ${EndIf}
  !endif
!macroend

; Each version removes its own files, by name.
!macro RunUninstaller FOLDER
  ${If} ${FileExists} "${FOLDER}\uninstall.exe"
    ExecWait '"${FOLDER}\uninstall.exe" /S _?=${FOLDER}'
    Delete "${FOLDER}\uninstall.exe"
    RMDir "${FOLDER}"
  ${EndIf}
!macroend

Function .onInit
  ReadRegStr $1 HKLM "SOFTWARE\Microsoft\Windows NT\CurrentVersion" CurrentBuildNumber
  ${IfNot} ${RunningX64}
  ${OrIf} $1 < ${OLDEST_BUILD}
    !insertmacro Refuse "$(Unsupported)" 4
  ${EndIf}
  ReadRegStr $1 HKCU "${UNINSTALL_KEY}" DisplayVersion
  ${VersionCompare} "$1" "${VERSION}" $0
  ${If} $0 = 1
    !insertmacro Refuse "$(Newer)" 3
  ${EndIf}
FunctionEnd

Function .onInstFailed
  SetOutPath "$TEMP"
  ${If} $Staged != ""
    RMDir /r $Staged
  ${EndIf}
  SetErrorLevel 5
FunctionEnd

Section
  ReadRegStr $1 HKCU "${UNINSTALL_KEY}" InstallLocation
  ${If} $1 == ""
    StrCpy $1 $INSTDIR
  ${EndIf}
  !insertmacro WaitForBoth $1
  !insertmacro WaitForBoth $INSTDIR

  ClearErrors
  CreateDirectory "$INSTDIR"
  !insertmacro NewFolder $Staged
  ${If} ${Errors}
  ${OrIf} $Staged == ""
    !insertmacro Refuse "$(NotInstalled)" 5
  ${EndIf}
  SetOutPath $Staged
  File /r "${FOLDER}\*"
  WriteUninstaller "$Staged\uninstall.exe"
  ${If} ${Errors}
    StrCpy $Failed 1
  ${EndIf}
  SetOutPath "$TEMP"

  !insertmacro NewFolder $Aside
  !insertmacro ForEachEntry Swap
  ${If} $Failed == 1
    !insertmacro ForEachEntry SwapBack
    RMDir $Aside
    MessageBox MB_OK|MB_ICONEXCLAMATION "$(NotInstalled)" /SD IDOK
    Abort "$(NotInstalled)"
  ${EndIf}

  !insertmacro RunUninstaller $Aside
  !insertmacro ForEachEntry ReturnOwnFiles
  RMDir $Aside
  ; The old version may be in another folder. Ours, however it is spelled, is the one that still holds $Staged.
  ${GetFileName} $Staged $0
  ${IfNot} ${FileExists} "$1\$0"
    !insertmacro RunUninstaller $1
  ${EndIf}
  RMDir $Staged

  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\${PRODUCT}.lnk" "$INSTDIR\solvency.exe"

  WriteRegStr HKCU "Software\Classes\.solvency" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "$(ProjectFile)"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\solvency.exe,0"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\solvency.exe" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "${PRODUCT}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\solvency.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro WaitForBoth $INSTDIR
  ; File by file, so that whatever the user saved in these folders stays.
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\${PRODUCT}.lnk"

  ; Settings and recovery copies are the user's, and are in the roaming profile.
  RMDir /r "$LOCALAPPDATA\${APP_FOLDER}\Cache"
  RMDir /r "$LOCALAPPDATA\${APP_FOLDER}\Logs"
  RMDir "$LOCALAPPDATA\${APP_FOLDER}"

  ReadRegStr $0 HKCU "Software\Classes\.solvency" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "Software\Classes\.solvency"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro AnnounceFileTypes
SectionEnd
