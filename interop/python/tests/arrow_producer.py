"""A producer of Arrow's capsules. Releasing a chunk overwrites its buffers, so a late read gives wrong answers."""

import ctypes
import errno
import struct
from ctypes import CFUNCTYPE, addressof, c_char_p, c_int, c_int64, c_void_p
from itertools import accumulate, count

FORMATS = ["u", "U", "z", "Z", "vu", "vz"]

# Arrow's letter for each type of number, and that of the struct module.
NUMBER_CODES = dict(zip("cCsSiIlLfg", "bBhHiIqQfd"))

Release = CFUNCTYPE(None, c_void_p)
Getter = CFUNCTYPE(c_int, c_void_p, c_void_p)
Explainer = CFUNCTYPE(c_void_p, c_void_p)


def fields(kind, names):
    return [(name, kind) for name in names.split()]


class SchemaStruct(ctypes.Structure):
    _fields_ = [
        *fields(c_char_p, "format name metadata"), *fields(c_int64, "flags n_children"),
        *fields(c_void_p, "children dictionary"), ("release", Release), ("private_data", c_void_p),
    ]


class ArrayStruct(ctypes.Structure):
    _fields_ = [
        *fields(c_int64, "length null_count offset n_buffers n_children"),
        *fields(c_void_p, "buffers children dictionary"), ("release", Release), ("private_data", c_void_p),
    ]


class StreamStruct(ctypes.Structure):
    _fields_ = [
        *fields(Getter, "get_schema get_next"), ("get_last_error", Explainer), ("release", Release),
        ("private_data", c_void_p),
    ]


new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, c_void_p, c_char_p, c_void_p)(("PyCapsule_New", ctypes.pythonapi))

# The buffers of each chunk and stream that was exported and not yet released.
unreleased = {}
_numbers = count(1)
_for_ever = []


def capsule_of(structure, name):
    _for_ever.append((structure, name))
    return new_capsule(addressof(structure), name, None)


def export(buffers):
    unreleased[number := next(_numbers)] = buffers
    return number


@Release
def release_schema(address):
    SchemaStruct.from_address(address).release = Release()


@Release
def release_array(address):
    array = ArrayStruct.from_address(address)
    for buffer in unreleased.pop(array.private_data):
        ctypes.memset(buffer, 0x7F, len(buffer))
    array.release = Release()


@Release
def release_stream(address):
    stream = StreamStruct.from_address(address)
    del unreleased[stream.private_data]
    stream.release = Release()


def lay_out_views(strings):
    views, data = b"", [b"", b""]
    for row, string in enumerate(strings):
        if len(string) <= 12:
            views += struct.pack("i12s", len(string), string)
        else:
            views += struct.pack("i4sii", len(string), string, row % 2, len(data[row % 2]))
            data[row % 2] += string
    return [views, *data, struct.pack("2q", *map(len, data))]


def lay_out_offsets(strings, code):
    return [struct.pack(f"{len(strings) + 1}{code}", 0, *accumulate(map(len, strings))), b"".join(strings)]


def lay_out(items, format):
    if any(isinstance(item, (int, float)) for item in items):
        return [struct.pack(f"<{len(items)}{NUMBER_CODES[format]}", *(item or 0 for item in items))]
    strings = [item.encode() if isinstance(item, str) else item or b"" for item in items]
    return lay_out_views(strings) if format[0] == "v" else lay_out_offsets(strings, "q" if format in "UZ" else "i")


def describe(schema, format, children=(), dictionary=None):
    """The children and the dictionary are formats."""
    def address_of(format):
        _for_ever.append(inner := describe(SchemaStruct(), format))
        return addressof(inner)

    text, pointers = format.encode(), (c_void_p * len(children))(*map(address_of, children))
    _for_ever.append((text, pointers))
    schema.format, schema.n_children, schema.children = text, len(children), addressof(pointers)
    schema.dictionary, schema.release = dictionary and address_of(dictionary), release_schema
    return schema


class Array:
    """The items from `offset` on. Every buffer starts `shift` bytes after an aligned address."""

    children, dictionary = (), None

    def __init__(self, items, format="u", *, offset=0, shift=0, counts_nulls=True):
        self.format, self.offset, self.shift, self.length = format, offset, shift, len(items) - offset
        self.null_count = items[offset:].count(None) if counts_nulls else -1
        validity = sum(1 << row for row, item in enumerate(items) if item is not None)
        self.contents = [validity.to_bytes(len(items) // 8 + 1, "little"), *lay_out(items, format)]

    def fill(self, array):
        self.buffers = [ctypes.create_string_buffer(bytes(self.shift) + each + bytes(16)) for each in self.contents]
        pointers = (c_void_p * len(self.buffers))(*(addressof(buffer) + self.shift for buffer in self.buffers))
        array.length, array.null_count, array.offset = self.length, self.null_count, self.offset
        array.n_buffers, array.buffers = len(pointers), addressof(pointers)
        array.release, array.private_data = release_array, export([*self.buffers, pointers])
        return array

    def __arrow_c_array__(self, requested_schema=None):
        schema = describe(SchemaStruct(), self.format, [child.format for child in self.children], self.dictionary)
        return capsule_of(schema, b"arrow_schema"), capsule_of(self.fill(ArrayStruct()), b"arrow_array")


class Struct(Array):
    """Rows of its children, which are valid where `rows` is not None. It alone releases the children's buffers."""

    def __init__(self, rows, *children, offset=0):
        super().__init__(rows, "+s", offset=offset)
        self.children, self.contents = children, self.contents[:1]

    def fill(self, array):
        super().fill(array)
        children = [child.fill(ArrayStruct()) for child in self.children]
        pointers = (c_void_p * len(children))(*map(addressof, children))
        _for_ever.append((children, pointers))
        for child in children:
            unreleased[array.private_data] += unreleased.pop(child.private_data)
        array.n_children, array.children = len(children), addressof(pointers)
        return array


class Lists(Struct):
    """Lists of strings, or None. The strings start one item into their array."""

    def __init__(self, lists, format="+l", inner="u", *, offset=0):
        strings = [string for each in lists for string in each or ()]
        rows = [None if each is None else "" for each in lists]
        super().__init__(rows, Array(["unused", *strings], inner, offset=1), offset=offset)
        ends = accumulate(len(each or ()) for each in lists)
        self.format = format
        self.contents.append(struct.pack(f"{len(lists) + 1}{'q' if format == '+L' else 'i'}", 0, *ends))


class Stream:
    """A chunk is an Array, or the text of a failure."""

    def __init__(self, chunks, format="u", children=()):
        self.chunks, self.format, self.children, self.failure = chunks, format, children, None

    def __arrow_c_stream__(self, requested_schema=None):
        chunks = iter(self.chunks)

        def get_schema(_, address):
            describe(SchemaStruct.from_address(address), self.format, self.children)
            return 0

        def get_next(_, address):
            array, chunk = ArrayStruct.from_address(address), next(chunks, None)
            if isinstance(chunk, str):
                self.failure = ctypes.create_string_buffer(chunk.encode())
                return errno.EIO
            array.release = Release()
            if chunk is not None:
                chunk.fill(array)
            return 0

        explain = Explainer(lambda _: addressof(self.failure))
        stream = StreamStruct(Getter(get_schema), Getter(get_next), explain, release_stream, export([]))
        return capsule_of(stream, b"arrow_array_stream")
