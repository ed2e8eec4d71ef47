"""Reads Arrow data that DuckDB's own library made. `./build.sh python-tests` fetches that from NuGet."""

import ctypes
from ctypes import byref, c_char_p, c_void_p
from pathlib import Path

import pytest

import hpprefix
from arrow_producer import ArrayStruct, Explainer, Getter, Release, StreamStruct, capsule_of

LIBRARY = Path(__file__).parents[3] / "artifacts/python/libduckdb.so"

# Several of DuckDB's chunks. Keys lie on both sides of the 12 bytes that a view holds inline.
ROWS = 5000
KEY = "repeat('ż', n % 9) || n"
KEYS = [f"{'ż' * (n % 9)}{n}" for n in range(ROWS)]


class Query:
    """Like a relation of DuckDB's Python module, it exports a stream of structs, and cannot be iterated."""

    def __init__(self, library, connection, sql):
        self.library, self.connection, self.sql = library, connection, sql

    def __arrow_c_stream__(self, requested_schema=None):
        library, result = self.library, c_void_p()
        assert library.duckdb_query_arrow(self.connection, self.sql.encode(), byref(result)) == 0, self.sql

        def get_schema(_, address):
            return library.duckdb_query_arrow_schema(result, byref(c_void_p(address)))

        def get_next(_, address):
            ArrayStruct.from_address(address).release = Release()
            return library.duckdb_query_arrow_array(result, byref(c_void_p(address)))

        def release(address):
            library.duckdb_destroy_arrow(byref(result))
            StreamStruct.from_address(address).release = Release()

        stream = StreamStruct(Getter(get_schema), Getter(get_next), Explainer(lambda _: None), Release(release))
        return capsule_of(stream, b"arrow_array_stream")


@pytest.fixture
def select(request):
    """Gives the query of some expressions of n, for each n below ROWS. The fixture's parameter is settings."""
    library, database, connection = ctypes.CDLL(LIBRARY), c_void_p(), c_void_p()
    assert library.duckdb_open(c_char_p(), byref(database)) == library.duckdb_connect(database, byref(connection)) == 0
    for setting in "threads = 1", "autoinstall_known_extensions = false", *getattr(request, "param", ()):
        assert library.duckdb_query(connection, f"SET {setting}".encode(), None) == 0
    yield lambda columns: Query(library, connection, f"SELECT {columns} FROM range({ROWS}) AS numbers(n) ORDER BY n")
    library.duckdb_disconnect(byref(connection))
    library.duckdb_close(byref(database))


@pytest.mark.parametrize("select", [
    (), ("arrow_large_buffer_size = true",), ("arrow_output_version = '1.4'", "produce_arrow_string_view = true"),
], indirect=True, ids=["narrow", "wide", "views"])
@pytest.mark.parametrize("key", [KEY, f"encode({KEY})"], ids=["text", "binary"])
def test_a_query_of_one_column_acts_as_a_list(select, key):
    index = hpprefix.build(select(key), weights=select("n"), values=select(key))
    assert [*index.items()] == sorted(zip(KEYS, KEYS))
    assert index.top("", ROWS) == [*zip(KEYS, range(ROWS))][::-1]
    assert index.rank_batch(select(key)) == index.rank_batch(KEYS)


@pytest.mark.parametrize("name, bits", [("TINYINT", 8), ("SMALLINT", 16), ("INTEGER", 32), ("BIGINT", 64)])
@pytest.mark.parametrize("is_signed", [True, False])
def test_integers_of_every_type_are_read(select, name, bits, is_signed):
    name, low = (name, -2**(bits - 1)) if is_signed else (f"U{name}", 0)
    high = low + 2**bits - 1
    values = select(f"(CASE n % 2 WHEN 0 THEN {low}::HUGEINT + n % 100 ELSE {high}::HUGEINT - n % 100 END)::{name}")
    index = hpprefix.build(KEYS, weights=select(f"(n % 100)::{name}"), values=values)
    assert index.as_mapping(int) == {key: high - n % 100 if n % 2 else low + n % 100 for n, key in enumerate(KEYS)}
    assert dict(index.top("", ROWS)) == {key: n % 100 for n, key in enumerate(KEYS)}


@pytest.mark.parametrize("argument, columns, complaint", [
    ("keys", "nullif(n, 4321)::VARCHAR", "position 4321 is missing"),
    ("weights", "nullif(n, 4321)", "position 4321 is missing"),
    ("values", "nullif(n, 4321)::SMALLINT", "position 4321 is missing"),
    ("keys", "'a', 'b'", "one of its columns"),
    ("keys", "{'field': 'a'}", "one of its columns"),
    ("keys", "n", "cast it to strings"),
    ("values", "'b'::ENUM('a', 'b')", "with a dictionary; cast it to strings"),
    ("values", "DATE '2026-01-01'", "cast it to strings"),
    ("weights", "sum(n) OVER ()", "cast it to 64-bit integers"),
])
def test_what_would_be_misread_is_refused(select, argument, columns, complaint):
    with pytest.raises(TypeError, match=complaint):
        hpprefix.build(**{"keys": KEYS, argument: select(columns)})


@pytest.mark.parametrize("select", [(), ("arrow_large_buffer_size = true",)], indirect=True, ids=["narrow", "wide"])
def test_lists_and_nulls_serve_as_a_suggesters_filters(select):
    tags = select("CASE n % 3 WHEN 0 THEN NULL WHEN 1 THEN [NULL, 'one', 'n' || n] ELSE [] END")
    parity = select("CASE WHEN n % 2 = 1 THEN 'odd' END")
    suggester = hpprefix.Suggester.build(KEYS, filters={"tags": tags, "parity": parity})
    found = suggester.suggest("", ROWS, where={"tags": "one"}, exclude={"parity": "odd"})
    assert {each.text for each in found} == {*KEYS[4::6]}
    assert [each.text for each in suggester.suggest("", where={"tags": "n4999"})] == [KEYS[4999]]
