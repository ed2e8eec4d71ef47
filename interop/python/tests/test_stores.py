import io
import pickle

import pytest

import hpprefix
import model

KEYS = [f"{number:06}" for number in range(20_000)]


def compressed(folder):
    return hpprefix.build(KEYS, folder / "all.hpx", key_storage="compress")


def sidecar(folder):
    (folder / "keys.txt").write_text("\r\n".join(KEYS))
    return hpprefix.build_sidecar(folder / "keys.txt", folder / "all.hpx")


def sharded(folder):
    hpprefix.build(KEYS[:7000], folder / "low.hpx")
    hpprefix.build(KEYS[7000:], folder / "high.hpx", key_storage="compress", engine="zfast")
    return hpprefix.join(folder / "all.hpx", [folder / "high.hpx", folder / "low.hpx"])


@pytest.mark.parametrize("make, key_storage, shard_count", [
    (compressed, "compress", 0), (sidecar, "external", 0), (sharded, "embed", 2),
])
def test_every_store_is_the_same_sequence(tmp_path, make, key_storage, shard_count):
    index = pickle.loads(pickle.dumps(make(tmp_path)))
    assert (index.info.key_storage, index.info.shard_count) == (key_storage, shard_count)
    assert (list(index), list(reversed(index))) == (KEYS, KEYS[::-1])
    for part in slice(5, None, 3), slice(-2, 9, -64), slice(0, None, 65), slice(7, 7):
        assert index[part] == KEYS[part]
    for prefix in "", "00", "0199", "007000", "x":
        ranks = model.locate(KEYS, prefix)
        assert list(index.search(prefix, offset=2, descending=True)) == KEYS[ranks.start:ranks.stop][::-1][2:]

    views, keys = [index.key_view(rank) for rank in (0, 9000, -1)], iter(index)
    assert next(keys) == KEYS[0]
    index.close()
    assert views == [b"000000", b"009000", b"019999"]
    with pytest.raises(ValueError, match="closed"):
        next(keys)


def test_a_listing_goes_on_where_long_keys_cut_a_run_short():
    keys = [bytes([number]) * (6 << 20) for number in range(5)]
    index = hpprefix.build(keys, key_storage="compress", binary=True)
    assert (list(index) == keys, index[::-2] == keys[::-2], index[1] == keys[1]) == (True, True, True)


def test_a_listing_fails_at_the_key_that_is_not_text():
    keys = iter(hpprefix.build([b"", b"\xff"], key_storage="compress"))
    assert next(keys) == ""
    with pytest.raises(UnicodeDecodeError) as caught:
        next(keys)
    assert "binary=True" in caught.value.__notes__[0]


@pytest.mark.parametrize("make", [sidecar, sharded])
def test_an_index_of_several_files_does_not_travel_as_one(tmp_path, make):
    index = make(tmp_path)
    (tmp_path / "elsewhere").mkdir()
    for copy in index.to_bytes, lambda: index.save(tmp_path / "elsewhere/all.hpx"):
        with pytest.raises(io.UnsupportedOperation, match="together"):
            copy()
    (tmp_path / "all.hpx").unlink()
    with pytest.raises(pickle.PicklingError):
        pickle.dumps(index)


def test_a_sidecar_takes_its_options_and_remembers_where_its_text_went(tmp_path, path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "keys").write_bytes(b"a\nb\0B\0")
    with pytest.raises(ValueError, match="out of byte order"):
        hpprefix.build_sidecar("keys", path, separator=b"\0")
    hpprefix.build_sidecar("keys", path, separator=b"\0", ignore_case=True)
    (tmp_path / "keys").rename("moved")
    pickled = pickle.dumps(hpprefix.open(path, keys_path="moved"))
    monkeypatch.chdir("/")
    assert list(pickle.loads(pickled)) == ["a\nb", "b"]
    with pytest.raises(FileNotFoundError):
        hpprefix.open(path).count("a")


def test_wrong_shards_are_refused(index, path, tmp_path):
    for shards, error in ([path, path], ValueError), (str(path), TypeError), (["a\0"], ValueError):
        with pytest.raises(error):
            hpprefix.join(tmp_path / "all.hpx", shards)


def test_a_memory_limit_sorts_in_the_temporary_directory(tmp_path):
    keys, runs = [key * 40 for key in KEYS], tmp_path / "runs"
    with pytest.raises(FileNotFoundError, match="runs"):
        hpprefix.build(keys[::-1], memory_limit=1 << 20, temporary_directory=runs)
    runs.mkdir()
    assert list(hpprefix.build(keys[::-1], memory_limit=1 << 20, temporary_directory=runs)) == keys
    assert not any(runs.iterdir())
