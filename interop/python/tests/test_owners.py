import os
import subprocess
import sys

import pytest

# Without this capability root may give no file away, like any other user.
WITHOUT_CHOWN = ["/usr/bin/setpriv", "--bounding-set", "-chown", "--inh-caps", "-chown", "--clear-groups"]


@pytest.mark.parametrize("call", [
    "build(['a'], path)", "build(['a']).save(path)", "merge([build(['a'])], path)", "Suggester.build(['a'], path)",
    "Table.build([['a']], ['c'], path)", "TokenIndex.build([[1]], path)",
])
def test_a_rebuild_keeps_the_owner_or_warns(call, tmp_path):
    if os.geteuid() != 0 or subprocess.run([*WITHOUT_CHOWN, "/bin/true"]).returncode:
        pytest.skip("Only root can give a file away.")
    path = tmp_path / "old.hpx"
    path.touch()
    os.chown(path, 33, 34)
    program = [sys.executable, "-c", f"from hpprefix import *; path = {str(path)!r}; {call}"]

    assert subprocess.run(program, capture_output=True, check=True).stderr == b""
    assert (path.stat().st_uid, path.stat().st_gid) == (33, 34)

    warning = subprocess.run([*WITHOUT_CHOWN, *program], capture_output=True, check=True, text=True).stderr
    assert warning.startswith("<string>:1: UserWarning") and "chown 33:34" in warning
