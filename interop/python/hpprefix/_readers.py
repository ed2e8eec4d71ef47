"""Reads ranges of a caller's file for the library, which calls from any of the threads that query."""

from __future__ import annotations

import io
import os
import threading
from typing import Any, Protocol


class BinaryFile(Protocol):
    def seek(self, offset: int, /) -> object: ...

    def read(self, size: int, /) -> bytes | None: ...


class FileSystem(Protocol):
    """The part of fsspec's interface that is needed."""

    def cat_file(self, path: str, start: int | None = ..., end: int | None = ...) -> bytes: ...


class FileSystemReader:
    """One path in an fsspec file system. It keeps no file open, so threads and forked children share nothing."""

    def __init__(self, filesystem: FileSystem, path: str) -> None:
        self.filesystem = filesystem
        self.path = path
        self._shards: dict[str, FileSystemReader] = {}

    def read(self, offset: int, length: int) -> bytes:
        return self.filesystem.cat_file(self.path, start=offset, end=offset + length)

    def shard(self, relative_path: str) -> FileSystemReader:
        """The library borrows the result, so it must stay alive with this reader."""
        folder, slash, _ = self.path.rpartition("/")
        return self._shards.setdefault(relative_path, FileSystemReader(self.filesystem, folder + slash + relative_path))

    # Stored pickles name this class and pass these arguments, so both must stay.
    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.filesystem, self.path)


class FileReader:
    """An open file, which stays the caller's to close."""

    def __init__(self, file: BinaryFile) -> None:
        self._file = file
        # A forked child must not wait for a lock that a thread of its parent held.
        self._lock_of_process: dict[int, threading.Lock] = {}

        # A child shares the position of a plain file with its parent. Other kinds, such as gzip's, have a descriptor
        # whose bytes are not theirs.
        raw = file.raw if type(file) is io.BufferedReader else file
        self._plain = raw if isinstance(raw, io.FileIO) and type(raw) is io.FileIO else None

    def read(self, offset: int, length: int) -> bytes:
        if self._plain is not None:
            return os.pread(self._plain.fileno(), length, offset)
        with self._lock_of_process.setdefault(os.getpid(), threading.Lock()):
            self._file.seek(offset)
            content = self._file.read(length)
        if content is None:
            raise BlockingIOError("The file had no bytes ready; open it in blocking mode.")
        return content

    def shard(self, relative_path: str) -> FileReader:
        raise io.UnsupportedOperation(
            f"The file is a manifest, and an open file does not lead to its shard {relative_path}; "
            "pass its URL, or its path and filesystem=."
        )
