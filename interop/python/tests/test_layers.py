"""Holds the extension's C files to the order of their sections in extension.h, by the symbols of their object files."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
EXTENSION = ROOT / "interop/python/extension"

HEADERS = "".join((EXTENSION / name).read_text() for name in ("foundation.h", "inputs.h", "extension.h"))
_, *PIECES = re.split(r"(?m)^/\* (\w+\.c) \*/$", HEADERS)
ORDER, SECTIONS = PIECES[::2], PIECES[1::2]


def run(*command):
    return subprocess.check_output(command, env={"PATH": os.defpath}, text=True)


def symbols_of(source, folder):
    """Pairs of a name and nm's letter for it. Without optimization, an inline function that is used has one too."""
    target = folder / f"{source.stem}.o"
    headers = sysconfig.get_path("include"), ROOT / "native/include", EXTENSION
    run("gcc", "-c", "-O0", *(f"-I{each}" for each in headers), source, "-o", target)
    return [line.split()[:2] for line in run("nm", "--portability", target).splitlines()]


def faults(symbols):
    owners = {name: file for file in ORDER for name, kind in symbols[file] if kind in "TDBR"}
    for file, section in zip(ORDER, SECTIONS):
        owners.update(dict.fromkeys(re.findall(r"static inline .*?(\w+)\(", section), file))
    return [
        f"{file} uses {name} of {owners[name]}"
        for place, file in enumerate(ORDER) for name, _ in symbols[file] if owners.get(name) in ORDER[place + 1:]
    ]


@pytest.fixture(scope="module")
def symbols(tmp_path_factory):
    folder = tmp_path_factory.mktemp("objects")
    return {source.name: symbols_of(source, folder) for source in EXTENSION.glob("*.c")}


def test_no_file_uses_a_later_one(symbols):
    assert sorted(ORDER) == sorted(symbols), "Give each C file one section in extension.h."
    assert faults(symbols) == []


@pytest.mark.parametrize("name, owner", [("new_range", "ranks.c"), ("index_type", "index.c"), ("let_go", "handles.c")])
def test_a_use_of_a_later_function_variable_or_inline_function_is_noticed(symbols, tmp_path, name, owner):
    source = tmp_path / "types.c"
    source.write_text(f"{(EXTENSION / source.name).read_text()}void *later = &{name};\n")
    assert faults({**symbols, source.name: symbols_of(source, tmp_path)}) == [f"types.c uses {name} of {owner}"]
