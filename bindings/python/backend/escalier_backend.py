"""Maturin's build backend, with the `escalier` command added to the wheel.

Maturin packs an extension module or a program, but not both. With the setting `command=PATH`, a program
that is already built goes in.
"""

import argparse
import base64
import hashlib
import json
import shutil
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

_EXECUTABLE_FILE = 0o100755


def _build_command(settings: Mapping[str, Any]) -> Path:
    """Builds the program with the profile and for the target of the extension module."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--profile", default="release")
    parser.add_argument("--target")
    chosen, _ = parser.parse_known_args(maturin.get_maturin_pep517_args(settings))
    # Both packages are named so that the features are those of the extension module, whose crates are reused.
    cargo = ["cargo", "build", "--locked", "--package", "escalier", "--package", "escalier-python"]
    cargo += ["--bin", "escalier"]
    cargo += ["--profile", chosen.profile, "--message-format", "json-render-diagnostics"]
    cargo += ["--target", chosen.target] if chosen.target else []
    built = subprocess.run(cargo, stdout=subprocess.PIPE, check=True)
    messages = map(json.loads, built.stdout.splitlines())
    program = Path(next(message["executable"] for message in messages if message.get("executable")))
    if chosen.target or shutil.which("strip") is None:
        return program
    stripped = program.with_stem("escalier-stripped")
    subprocess.run(["strip", "-o", stripped, program], check=True)
    return stripped


def _add_script(wheel: Path, program: Path) -> None:
    """Rewrites the wheel with the program among its scripts, which installers put on the PATH."""
    with zipfile.ZipFile(wheel) as archive:
        members = [(entry, archive.read(entry)) for entry in archive.infolist()]
    [(record, lines)] = [member for member in members if member[0].filename.endswith(".dist-info/RECORD")]
    name = record.filename.removesuffix(".dist-info/RECORD") + f".data/scripts/escalier{program.suffix}"
    script = zipfile.ZipInfo(name, record.date_time)
    script.external_attr = _EXECUTABLE_FILE << 16
    contents = program.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).decode().rstrip("=")
    lines = f"{name},sha256={digest},{len(contents)}\n".encode() + lines
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, data in [(script, contents), *members]:
            archive.writestr(entry, lines if entry is record else data, zipfile.ZIP_DEFLATED)


def _with_command(wheel_directory: str, name: str, settings: Mapping[str, Any]) -> str:
    program = Path(settings["command"]) if "command" in settings else _build_command(settings)
    _add_script(Path(wheel_directory, name), program)
    return name


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    name = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    return _with_command(wheel_directory, name, config_settings or {})


def build_editable(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    name = maturin.build_editable(wheel_directory, config_settings, metadata_directory)
    return _with_command(wheel_directory, name, config_settings or {})
