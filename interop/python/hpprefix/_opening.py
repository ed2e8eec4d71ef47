"""The ways to open an index. Each has overloads, because `binary` decides the type of its keys."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, overload

from ._arguments import KeySource, Path, absolute, byte_limit
from ._index import Index
from ._readers import FileSystem
from ._remote import Source, attempts, header_lines, milliseconds, remote_of

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


@overload
def open(
    path: Path, *, binary: Literal[False] = ..., verify: bool = ..., in_memory: bool = ...,
    keys_path: Path | None = ..., keys_url: str | None = ..., timeout: float | None = ..., retries: int | None = ...,
    headers: Mapping[str, str] | None = ..., cache_bytes: int | None = ...,
) -> Index[str]: ...


@overload
def open(
    path: Path, *, binary: Literal[True], verify: bool = ..., in_memory: bool = ..., keys_path: Path | None = ...,
    keys_url: str | None = ..., timeout: float | None = ..., retries: int | None = ...,
    headers: Mapping[str, str] | None = ..., cache_bytes: int | None = ...,
) -> Index[bytes]: ...


@overload
def open(
    path: Path, *, binary: bool, verify: bool = ..., in_memory: bool = ..., keys_path: Path | None = ...,
    keys_url: str | None = ..., timeout: float | None = ..., retries: int | None = ...,
    headers: Mapping[str, str] | None = ..., cache_bytes: int | None = ...,
) -> Index[Any]: ...


def open(
    path: Path, *, binary: bool = False, verify: bool = False, in_memory: bool = False, keys_path: Path | None = None,
    keys_url: str | None = None, timeout: float | None = None, retries: int | None = None,
    headers: Mapping[str, str] | None = None, cache_bytes: int | None = None,
) -> Index[Any]:
    """Map an index file, in time that does not depend on its size unless verify checks every byte.

    With in_memory it is read whole into private memory, with any shards or local text, and may then change freely.
    A paged index is read as needed, and keeps up to cache_bytes of decoded pages, 64 MiB by default.

    A sidecar reads its text where it was built, or at keys_path, or at keys_url with HTTP range requests. Each
    request then has timeout seconds, and is repeated up to retries times. It carries the headers, such as
    {"Authorization": "Bearer ..."}, to the URL's own origin only. A pickle of the index holds the URL and the headers.
    """
    file, cache = os.fsencode(path), byte_limit("cache_bytes", cache_bytes)
    url = None if keys_url is None else str.encode(keys_url)
    place = absolute(keys_path), url, milliseconds(timeout), attempts(retries)
    source: KeySource = place if headers is None else (*place, header_lines(headers))
    return Index._open(file, verify, in_memory, source, cache)._set_up(file, binary, source, in_memory, cache)


@overload
def open_remote(
    source: Source, *, filesystem: FileSystem | None = ..., headers: Mapping[str, str] | None = ...,
    timeout: float | None = ..., retries: int | None = ..., max_download_bytes: int | None = ...,
    cache_bytes: int | None = ..., binary: Literal[False] = ..., verify: bool = ..., in_memory: bool = ...,
) -> Index[str]: ...


@overload
def open_remote(
    source: Source, *, filesystem: FileSystem | None = ..., headers: Mapping[str, str] | None = ...,
    timeout: float | None = ..., retries: int | None = ..., max_download_bytes: int | None = ...,
    cache_bytes: int | None = ..., binary: Literal[True], verify: bool = ..., in_memory: bool = ...,
) -> Index[bytes]: ...


@overload
def open_remote(
    source: Source, *, filesystem: FileSystem | None = ..., headers: Mapping[str, str] | None = ...,
    timeout: float | None = ..., retries: int | None = ..., max_download_bytes: int | None = ...,
    cache_bytes: int | None = ..., binary: bool, verify: bool = ..., in_memory: bool = ...,
) -> Index[Any]: ...


def open_remote(
    source: Source, *, filesystem: FileSystem | None = None, headers: Mapping[str, str] | None = None,
    timeout: float | None = None, retries: int | None = None, max_download_bytes: int | None = None,
    cache_bytes: int | None = None, binary: bool = False, verify: bool = False, in_memory: bool = False,
) -> Index[Any]:
    """Open an index at an http or https URL, at a path in an fsspec filesystem, or in a seekable binary file.

    A paged index takes one request to open, and then at most one for a count. It keeps up to cache_bytes of decoded
    pages, 64 MiB by default. Any other index, or a paged one with in_memory, is fetched whole and verified, if it is
    within max_download_bytes, 256 MiB by default. A manifest's shards are found beside it when they are first needed.

    headers, timeout and retries apply to a URL, as in open. An open file stays yours to close, after the index.
    Once the file has been replaced, a query that needs more of it raises FileReplacedError.
    """
    remote = remote_of(source, filesystem, headers, timeout, retries, max_download_bytes, cache_bytes, in_memory)
    return Index._at(remote, binary, verify)


@overload
def open_buffer(
    buffer: ReadableBuffer, *, binary: Literal[False] = ..., verify: bool = ..., cache_bytes: int | None = ...
) -> Index[str]: ...


@overload
def open_buffer(
    buffer: ReadableBuffer, *, binary: Literal[True], verify: bool = ..., cache_bytes: int | None = ...
) -> Index[bytes]: ...


@overload
def open_buffer(
    buffer: ReadableBuffer, *, binary: bool, verify: bool = ..., cache_bytes: int | None = ...
) -> Index[Any]: ...


def open_buffer(
    buffer: ReadableBuffer, *, binary: bool = False, verify: bool = False, cache_bytes: int | None = None
) -> Index[Any]:
    """Read an index in place from a bytes-like object, which the index keeps alive and which must not change."""
    cache = byte_limit("cache_bytes", cache_bytes)
    return Index._open_buffer(buffer, verify, cache)._set_up(None, binary, cache_bytes=cache)
