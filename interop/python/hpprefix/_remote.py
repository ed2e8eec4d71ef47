"""Where a remote file is, and how to fetch it."""

from __future__ import annotations

import io
import math
import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from ._arguments import at_least, byte_limit, option
from ._readers import BinaryFile, FileReader, FileSystem, FileSystemReader

Source: TypeAlias = "str | os.PathLike[str] | BinaryFile"

# A URL or None, milliseconds, attempts, headers, the limits on downloads and on the cache, and in_memory.
Settings: TypeAlias = tuple[bytes | None, int, int, tuple[bytes, ...], int, int, bool]

# The settings, any reader, and the name in messages. Pickles hold it, so it is a plain tuple.
Remote: TypeAlias = tuple[Settings, FileSystemReader | FileReader | None, bytes]


class Traffic(NamedTuple):
    """What has been fetched so far: the requests to a URL or reads of a file, and the bytes that they brought."""

    requests: int
    bytes: int


def remote_of(
    source: Source, filesystem: FileSystem | None, headers: Mapping[str, str] | None, timeout: float | None,
    retries: int | None, max_download_bytes: int | None, cache_bytes: int | None = None, in_memory: bool = False,
) -> Remote:
    url: bytes | None = None
    reader: FileSystemReader | FileReader | None = None
    if filesystem is not None:
        name = _path_in(filesystem, source)
        reader = FileSystemReader(filesystem, name)
    elif isinstance(source, str):
        if not source.lower().startswith(("http://", "https://")):
            raise ValueError(
                "A URL starts with http:// or https://; for any other place pass filesystem=, or use hpprefix.open."
            )
        url, name = source.encode(), source
    else:
        reader = FileReader(_checked_file(source))
        given_name = getattr(source, "name", None)
        name = given_name if isinstance(given_name, str) else "The file"

    settings = (
        url, milliseconds(timeout), attempts(retries), () if headers is None else header_lines(headers),
        byte_limit("max_download_bytes", max_download_bytes), byte_limit("cache_bytes", cache_bytes),
        bool(in_memory),
    )
    return settings, reader, _without_secrets(name).encode(errors="backslashreplace")


def milliseconds(timeout: float | None) -> int:
    if timeout is not None and not 0 < timeout < math.inf:
        raise ValueError(f"timeout must be a positive number of seconds, not {timeout}.")
    return 0 if timeout is None else option(1, "timeout", math.ceil(timeout * 1000))


def attempts(retries: int | None) -> int:
    return 0 if retries is None else option(1, "retries", at_least(0, "retries", retries) + 1)


def header_lines(headers: Mapping[str, str]) -> tuple[bytes, ...]:
    """The library checks the rest. No message shows a header, since any part of a wrong one may be the secret."""
    if not isinstance(headers, Mapping) or not all(isinstance(text, str) for pair in headers.items() for text in pair):
        raise TypeError('headers must map str to str; write it as {"Name": "value"}.')
    if any(":" in name for name in headers):
        raise ValueError('The name of a header holds a colon; write it as {"Name": "value"}.')
    return tuple(f"{name}: {value}".encode(errors="surrogatepass") for name, value in headers.items())


def _path_in(filesystem: FileSystem, source: Source) -> str:
    if not hasattr(filesystem, "cat_file"):
        raise TypeError(f"Expected a file system, not {type(filesystem).__name__}; get one from fsspec.filesystem.")
    if not isinstance(source, (str, os.PathLike)):
        raise TypeError(f"With filesystem=, expected a path in it, not {type(source).__name__}.")
    # This makes a local path absolute, so that it holds after a change of directory and on another worker.
    return str(getattr(filesystem, "_strip_protocol", str)(os.fsdecode(source)))


def _checked_file(source: Any) -> BinaryFile:
    if isinstance(source, io.TextIOBase):
        raise TypeError('The file is open as text; open it with the mode "rb".')
    if not (hasattr(source, "read") and hasattr(source, "seek")):
        raise TypeError(
            f"Expected a URL or an open binary file, not {type(source).__name__}; "
            "for a path, pass filesystem= or use hpprefix.open."
        )
    if hasattr(source, "seekable") and not source.seekable():
        raise io.UnsupportedOperation("The file cannot seek; read it whole, and use hpprefix.open_buffer.")
    file: BinaryFile = source
    return file


def _without_secrets(name: str) -> str:
    """A URL's password and query stay out of messages."""
    return re.sub(r"(?s)(?<=://)[^/]*@|[?#].*", "", name) if "://" in name else name
