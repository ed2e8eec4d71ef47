import pytest

import hpprefix


def test_too_long_a_key_is_refused_and_leaves_no_file(tmp_path):
    with pytest.raises(ValueError, match="position 1 .* the limit is 268435456"):
        hpprefix.build([b"", bytes(2**28 + 1)], tmp_path / "keys.hpx")
    assert not any(tmp_path.iterdir())


def test_too_long_a_query_is_refused(index):
    with pytest.raises(ValueError, match="2147483648"):
        index.count(bytes(2**31))
