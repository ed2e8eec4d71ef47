"""Builds the wheel. This PEP 517 backend needs only the standard library, so an isolated build downloads nothing.

The setting `dist` names a built distribution of the C library. Without it, the .NET SDK builds one first.
"""

import base64
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
VERSION = ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version")
TAG = f"cp311-abi3-linux_{platform.machine()}"
DIST_INFO = f"hpprefix-{VERSION}.dist-info"

Settings = dict[str, str] | None


class UnsupportedOperation(Exception):
    """Tells a front end to build the wheel directly."""


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    raise UnsupportedOperation("The repository is the source distribution; build a wheel from it with --wheel.")


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    folder = Path(metadata_directory, DIST_INFO)
    folder.mkdir()
    shutil.copy(ROOT / "LICENSE", folder)
    (folder / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: hpprefix\nRoot-Is-Purelib: false\nTag: {TAG}\n")
    (folder / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {VERSION}\nSummary: {project['description']}\n"
        f"License: {project['license']['text']}\nRequires-Python: {project['requires-python']}\n"
        f"Description-Content-Type: text/markdown\n\n{(ROOT / project['readme']).read_text('utf-8')}",
        "utf-8",
    )
    return DIST_INFO


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    if sys.platform != "linux":
        raise SystemExit("The hpprefix package runs on Linux only.")

    dist = Path((config_settings or {}).get("dist") or build_library())
    wheel = Path(wheel_directory, f"hpprefix-{VERSION}-{TAG}.whl")
    with tempfile.TemporaryDirectory() as stage:
        package = Path(stage, "hpprefix")
        shutil.copytree(HERE / "hpprefix", package, ignore=shutil.ignore_patterns("__pycache__"))
        compile_extension(dist, package / "_native.abi3.so")
        bundle_library(dist, package)
        prepare_metadata_for_build_wheel(stage)
        archive(Path(stage), wheel)
    return wheel.name


def build_library() -> Path:
    subprocess.run([ROOT / "build.sh", "c-library"], check=True)
    return ROOT / "artifacts/dist"


def compile_extension(dist: Path, target: Path) -> None:
    # Unlike the newer kind of run path, this one goes before LD_LIBRARY_PATH, so the bundled library is the one loaded.
    subprocess.run([
        *shlex.split(os.environ.get("CC", "gcc")), "-std=c11", "-O2", "-Wall", "-Wextra", "-Werror", "-flto",
        "-fno-plt", "-shared", "-fPIC", "-fvisibility=hidden", "-pthread",
        "-isystem", sysconfig.get_path("include"), f"-I{dist}/include", *sorted(HERE.glob("extension/*.c")),
        f"-L{dist}/lib", "-lhpprefix", "-Wl,--disable-new-dtags,-rpath,$ORIGIN/lib", "-o", target,
    ], check=True)


def bundle_library(dist: Path, package: Path) -> None:
    """Keeps the folders by which the loader picks the variant for the processor."""
    for variant in dist.glob("lib/**/libhpprefix.so.*"):
        target = package / variant.relative_to(dist)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(variant, target)


def archive(stage: Path, wheel: Path) -> None:
    files = [file for folder in ("hpprefix", DIST_INFO) for file in sorted((stage / folder).rglob("*"))]
    record = ""
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as output:
        for file in filter(Path.is_file, files):
            name, content = file.relative_to(stage), file.read_bytes()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            record += f"{name},sha256={digest},{len(content)}\n"
            output.write(file, name)
        output.writestr(f"{DIST_INFO}/RECORD", f"{record}{DIST_INFO}/RECORD,,\n")
