"""Warns when a file that replaces another cannot keep its owner, which may lock its readers out."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from ._arguments import Path
from ._warnings import warn_caller


@contextmanager
def watch_owner(path: Path | None) -> Iterator[None]:
    before = _owner(path)
    yield
    after = _owner(path)
    if path is not None and before is not None and after not in (None, before):
        warn_caller(
            f"{os.fsdecode(path)} now belongs to {after}, since this user may not give it to {before} as before; "
            f"if that locks its readers out, run chown {before} on it as root."
        )


def _owner(path: Path | None) -> str | None:
    try:
        status = None if path is None else os.stat(path)
    except (OSError, ValueError):
        return None
    return None if status is None else f"{status.st_uid}:{status.st_gid}"
