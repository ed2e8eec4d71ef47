import re
from pathlib import Path


def test_the_examples_of_the_manual_hold(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs/python.md").read_text("utf-8")
    examples = re.findall(r"^```python\n(.*?)^```$", manual, re.MULTILINE | re.DOTALL)
    assert examples
    monkeypatch.chdir(tmp_path)
    for example in examples:
        exec(example, {})
