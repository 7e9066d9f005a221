"""Packs the frozen folder into the per-machine MSI, with wixl on Debian or WiX 3 on Windows."""

import hashlib
import os
import shutil
import sys
import uuid
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

from build_scripts import environment
from build_scripts.installer import APP_FOLDER, BUILD, ICON, OLDEST_WINDOWS_BUILD, PRODUCT
from build_scripts.installer.file_versions import version_of
from core import __version__

# Windows finds the older versions to replace by this code, so it never changes.
_UPGRADE_CODE = uuid.UUID("6f1d0c52-93b7-4c1e-a6a4-2b8e5d7f3c90")
_FILE_TYPE = f"{APP_FOLDER}.Project"


def _add(parent: Element, tag: str, /, **attributes: str) -> Element:
    return SubElement(parent, tag, attributes)


def _identifier(kind: str, name: str) -> str:
    return kind + hashlib.sha256(name.encode()).hexdigest()[:24]


def _component(directory: Element, feature: Element, name: str) -> Element:
    _add(feature, "ComponentRef", Id=_identifier("c", name))
    guid = str(uuid.uuid5(_UPGRADE_CODE, name)).upper()
    return _add(directory, "Component", Id=_identifier("c", name), Guid=guid, Win64="yes")


def _add_files(directory: Element, feature: Element, folder: Path, top: Path) -> None:
    for path in sorted(folder.iterdir()):
        name = path.relative_to(top).as_posix()
        if path.is_dir():
            _add_files(_add(directory, "Directory", Id=_identifier("d", name), Name=path.name), feature, path, top)
        else:
            source = os.path.relpath(path, environment.ROOT)
            component = _component(directory, feature, name)
            _add(component, "File", Id=_identifier("f", name), Name=path.name, Source=source, KeyPath="yes")


def _add_shell_entries(menu: Element, feature: Element) -> None:
    component, program = _component(menu, feature, "shell"), "[INSTALLDIR]solvency.exe"
    _add(component, "Shortcut", Id="StartMenu", Name=PRODUCT, Target=program, Icon="icon.ico")
    values = {".solvency": _FILE_TYPE, _FILE_TYPE: "Solvency project", rf"{_FILE_TYPE}\DefaultIcon": f"{program},0"}
    for key, value in (values | {rf"{_FILE_TYPE}\shell\open\command": f'"{program}" "%1"'}).items():
        place = {"Root": "HKLM", "Key": rf"Software\Classes\{key}", "KeyPath": "yes" if key == _FILE_TYPE else "no"}
        _add(component, "RegistryValue", Type="string", Value=value, **place)


def _add_upgrade(product: Element, version: str) -> None:
    """What `MajorUpgrade` does when it allows the same version, which wixl's does not: a rebuild replaces its twin."""
    upgrade = _add(product, "Upgrade", Id=str(_UPGRADE_CODE).upper())
    # wixl ignores IncludeMaximum, so the range ends before the next version.
    series, _dot, patch = version.rpartition(".")
    older = {"Minimum": "0.0.0", "IncludeMinimum": "yes", "Maximum": f"{series}.{int(patch) + 1}"}
    _add(upgrade, "UpgradeVersion", Property="OLDER_FOUND", **older)
    _add(upgrade, "UpgradeVersion", Property="NEWER_FOUND", Minimum=version, IncludeMinimum="no", OnlyDetect="yes")
    _add(product, "Condition", Message="A newer version is already installed.").text = "Installed OR NOT NEWER_FOUND"
    # Inside the transaction, so that a failed upgrade brings the old version back.
    _add(_add(product, "InstallExecuteSequence"), "RemoveExistingProducts", After="InstallInitialize")
    # Windows Installer chooses the files before it removes the old version. By default it would leave out each one
    # that is older than the installed one, which it then removes. No other program shares our files.
    _add(product, "Property", Id="REINSTALLMODE", Value="amus")


def _add_requirement(product: Element) -> None:
    """Windows Installer's own properties call every later Windows 8.1, so the registry is asked."""
    place = {"Root": "HKLM", "Key": r"SOFTWARE\Microsoft\Windows NT\CurrentVersion", "Name": "CurrentBuildNumber"}
    _add(_add(product, "Property", Id="BUILD_FOUND"), "RegistrySearch", Id="Build", Type="raw", Win64="yes", **place)
    message = f"{PRODUCT} needs Windows 10 version 1809, Windows Server 2019 or later."
    _add(product, "Condition", Message=message).text = f"Installed OR BUILD_FOUND >= {OLDEST_WINDOWS_BUILD}"


def source(folder: Path, version: str = __version__) -> ElementTree:
    wix = Element("Wix", xmlns="http://schemas.microsoft.com/wix/2006/wi")
    names = {"Name": PRODUCT, "Manufacturer": PRODUCT, "Version": version, "Language": "1033"}
    product = _add(wix, "Product", Id="*", UpgradeCode=str(_UPGRADE_CODE).upper(), **names)
    _add(product, "Package", InstallerVersion="500", Compressed="yes", InstallScope="perMachine")
    _add_upgrade(product, version)
    _add_requirement(product)
    _add(product, "Media", Id="1", Cabinet="program.cab", EmbedCab="yes")
    _add(product, "Icon", Id="icon.ico", SourceFile=os.path.relpath(ICON, environment.ROOT))
    _add(product, "Property", Id="ARPPRODUCTICON", Value="icon.ico")
    root = _add(product, "Directory", Id="TARGETDIR", Name="SourceDir")
    feature = _add(product, "Feature", Id="Complete", Level="1")
    programs = _add(root, "Directory", Id="ProgramFiles64Folder")
    _add_files(_add(programs, "Directory", Id="INSTALLDIR", Name=PRODUCT), feature, folder, folder)
    _add_shell_entries(_add(root, "Directory", Id="ProgramMenuFolder"), feature)
    return ElementTree(wix)


def _state_versions(folder: Path, package: Path) -> None:
    """wixl, unlike WiX, enters every file as unversioned, which Windows takes for older than any installed library."""
    queries = []
    for path in sorted(folder.rglob("*")):
        if path.is_file() and (version := version_of(path)):
            key = _identifier("f", path.relative_to(folder).as_posix())
            queries += ["-q", f"UPDATE `File` SET `Version` = '{version}', `Language` = '0' WHERE `File` = '{key}'"]
            # Only an unversioned file may have a hash.
            queries += ["-q", f"DELETE FROM `MsiFileHash` WHERE `File_` = '{key}'"]
    if queries:
        environment.run("msibuild", package, *queries)


def pack(folder: Path, output: Path, *, version: str = __version__) -> None:
    described = BUILD / "package.wxs"
    source(folder, version).write(described, encoding="utf-8", xml_declaration=True)
    if sys.platform != "win32":
        environment.run("wixl", "--arch", "x64", "--output", output, described)
        _state_versions(folder, output)
        return
    tools = os.pathsep.join([os.environ.get("PATH", ""), str(Path(os.environ.get("WIX", "")) / "bin")])
    candle, light = shutil.which("candle", path=tools), shutil.which("light", path=tools)
    if not (candle and light):
        sys.exit("The WiX Toolset 3 is needed to make the MSI.")
    environment.run(candle, "-nologo", "-arch", "x64", "-out", described.with_suffix(".wixobj"), described)
    environment.run(light, "-nologo", "-sval", "-spdb", "-out", output, described.with_suffix(".wixobj"))
