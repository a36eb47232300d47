"""The examples in docstrings and the Python blocks of the manual run, and show the figures that they give."""

import doctest
import importlib
import re

import pytest

from tests.needs import PROJECT

PACKAGES = {"xlsolv": "xlsolv", "udfs": "xlsolv_udfs", "workbooks": "xlsolv_workbooks"}
MODULES = [
    ".".join([package, *path.relative_to(PROJECT / folder).with_suffix("").parts]).removesuffix(".__init__")
    for folder, package in PACKAGES.items()
    for path in sorted((PROJECT / folder).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
PAGES = [
    "README.md",
    "docs/architecture.md",
    "docs/python.md",
    "docs/methods/aggregation.md",
    "docs/methods/copulas.md",
    "docs/methods/lognormal.md",
    "docs/methods/standard-formula.md",
]


@pytest.mark.parametrize("module", MODULES)
def test_the_examples_in_docstrings(module):
    failed, tried = doctest.testmod(importlib.import_module(module), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert tried and not failed


@pytest.mark.parametrize("page", PAGES)
def test_the_python_blocks_of_a_page(page, capsys, tmp_path, monkeypatch):
    """The blocks share their variables. What a block prints must be in a `text` block directly after it."""
    monkeypatch.chdir(tmp_path)
    text, variables = (PROJECT / page).read_text(encoding="utf-8"), {}
    for code, shown in re.findall(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", text, re.MULTILINE | re.DOTALL):
        exec(compile(code, page, "exec"), variables)
        printed = capsys.readouterr().out
        if shown:
            assert printed.split() == shown.split()
        else:
            assert_comments_agree(code, printed)


def assert_comments_agree(code, printed):
    """In `print(...)  # 6.598`, the figures of the comment are those printed, to the digits shown."""
    calls = [line for line in code.splitlines() if line.startswith("print(")]
    for call, line in zip(calls, printed.splitlines(), strict=True):
        claimed, actual = (re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", each) for each in (call.partition("  # ")[2], line))
        assert claimed and len(claimed) == len(actual), call
        for claim, figure in zip(claimed, actual, strict=True):
            assert round(float(figure), len(claim.partition(".")[2])) == float(claim), call
