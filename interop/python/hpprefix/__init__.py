"""Prefix search and counting over huge static string sets.

>>> import hpprefix
>>> index = hpprefix.build(["prefix", "press", "price", "suffix"])
>>> index.count("pre"), index.locate("pr"), index[2]
(2, range(0, 3), 'price')
"""

import os as _os

from . import _native
from ._building import build, build_sidecar, join
from ._editing import CommitSummary, IndexEditor, SuggesterEditor
from ._folding import fold
from ._halves import Locator, Trie
from ._index import Index
from ._info import Info
from ._merging import merge
from ._native import Batch, FileBusyError, FileReplacedError, IndexFormatError, MissingICUError, kernel
from ._opening import open, open_buffer, open_remote
from ._remote import Traffic
from ._suggester import Suggester, Suggestion
from ._table import RowEstimate, Table
from ._tokens import TokenIndex
from ._walking import Child, CloseKey

__all__ = [
    "Batch", "Child", "CloseKey", "CommitSummary", "FileBusyError", "FileReplacedError", "Index", "IndexEditor",
    "IndexFormatError", "Info", "Locator", "MissingICUError", "RowEstimate", "Suggester", "SuggesterEditor",
    "Suggestion", "Table", "TokenIndex", "Traffic", "Trie",
    "build", "build_sidecar", "fold", "join", "kernel", "merge", "open", "open_buffer", "open_remote",
]
__version__: str = _native.VERSION

# Pickles and reprs name the package, so that its private modules stay free to change.
for _class in (
    Child, CloseKey, CommitSummary, Index, IndexEditor, Info, Locator, RowEstimate, Suggester, SuggesterEditor,
    Suggestion, Table, TokenIndex, Traffic, Trie,
):
    _class.__module__ = __name__

_os.register_at_fork(
    before=_native.before_fork,
    after_in_parent=_native.after_fork_in_parent,
    after_in_child=_native.after_fork_in_child,
)
