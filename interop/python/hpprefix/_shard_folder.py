"""The folder of shards beside a manifest, and the order of steps that keeps an index whole through a rebuild."""

from __future__ import annotations

import fcntl
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ._building import join

_GENERATION_NAME = re.compile(r"[0-9a-f]{32}(\.discarded)?")


class Generation:
    """The shards of one build, in a new subfolder, where they cannot touch those of the index in use."""

    def __init__(self, manifest: Path, parent: Path) -> None:
        self.folder = parent / uuid.uuid4().hex
        self.is_published = False
        self._manifest = manifest

    def publish(self, shards: list[Path]) -> None:
        """Replace the manifest, and only then remove what it no longer needs."""
        _flush(self.folder)
        _flush(self.folder.parent)
        old = _inode(self._manifest)
        try:
            with join(self._manifest, shards) as index:
                # A set of no keys comes as one empty shard, which the manifest does not name.
                named = shards if index else []
        finally:
            # Ctrl-C may come just after the rename.
            self.is_published = _inode(self._manifest) != old
        _flush(self._manifest.parent)

        # A worker that was stopped has left its temporary file.
        for stray in set(self.folder.iterdir()).difference(named):
            stray.unlink(missing_ok=True)
        for other in list(self.folder.parent.iterdir()):
            if other != self.folder and _GENERATION_NAME.fullmatch(other.name):
                _discard(other)


@contextmanager
def new_generation(manifest: Path) -> Iterator[Generation]:
    """A generation that is removed again unless it gets published."""
    parent = manifest.with_name(f"{manifest.name}.shards")
    parent.mkdir(exist_ok=True)
    with _opened(parent) as descriptor:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise BlockingIOError(error.errno, f"Another build of {manifest} is running; wait for it.") from None

        generation = Generation(manifest, parent)
        try:
            generation.folder.mkdir()
            yield generation
        finally:
            if not generation.is_published:
                _discard(generation.folder)
                with suppress(OSError):
                    parent.rmdir()
            # A forked child would keep the lock past the close.
            fcntl.flock(descriptor, fcntl.LOCK_UN)


def _discard(folder: Path) -> None:
    """The rename keeps tasks that still run from adding files. What cannot go now is left to the next build."""
    with suppress(OSError):
        shutil.rmtree(folder.rename(folder.with_suffix(".discarded")))


def _inode(file: Path) -> int | None:
    return file.stat().st_ino if file.exists() else None


def _flush(folder: Path) -> None:
    with _opened(folder) as descriptor:
        os.fsync(descriptor)


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
