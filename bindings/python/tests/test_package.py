"""The installed wheel, and the source distribution."""

import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import escalier


def test_the_wheel_brings_the_command(tmp_path):
    command = shutil.which("escalier", path=sysconfig.get_path("scripts"))
    assert command is not None
    run = subprocess.run([command, "gb", "-"], input=b"x*y - 1, x - 2", capture_output=True, cwd=tmp_path)
    assert (run.returncode, run.stdout) == (0, b"x,y\n0\ny-1/2,\nx-2\n")


def test_the_wheel_has_a_licence_and_a_description():
    package = metadata.distribution("escalier")
    assert package.version == escalier.__version__ and "-abi3-" in package.read_text("WHEEL")
    assert "escalier.groebner" in package.read_text("METADATA")
    assert "Permission is hereby granted" in package.read_text("licenses/LICENSE-MIT")
    assert "Apache License" in package.read_text("licenses/LICENSE-APACHE")


def test_the_lock_file_fits_the_source_distribution(tmp_path):
    maturin = [sys.executable, "-m", "maturin", "sdist", "--out", tmp_path]
    subprocess.run(maturin, cwd=Path(__file__).parents[1], check=True)
    [archive] = tmp_path.iterdir()
    subprocess.run(["tar", "xf", archive], cwd=tmp_path, check=True)
    source = tmp_path / f"escalier-{escalier.__version__}"
    assert (source / "backend" / "escalier_backend.py").is_file()
    assert subprocess.run(["cargo", "update", "--workspace", "--locked"], cwd=source).returncode == 0
