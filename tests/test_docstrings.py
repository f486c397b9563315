"""Every example in a docstring runs, and prints what it says."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "scmip_lib").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_of_a_module(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(name)
    result = doctest.testmod(module, optionflags=doctest.NORMALIZE_WHITESPACE, verbose=False)
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize(
    "suffix", ["", ".examples", ".plots", ".teaching", ".transport", ".transport.examples"]
)
def test_the_reference_has_every_public_name(suffix):
    module = importlib.import_module(f"scmip_lib{suffix}")
    defined = [
        name
        for name, thing in vars(module).items()
        if getattr(thing, "__module__", None) == module.__name__ and not name.startswith("_")
    ]
    page = (ROOT / "chapters" / "api.md").read_text(encoding="utf-8")
    documented = re.findall(r"\.\. auto\w+:: ([\w.]+)", page)
    missing = [
        name
        for name in getattr(module, "__all__", defined)
        if callable(getattr(module, name)) and f"{module.__name__}.{name}" not in documented
    ]
    assert not missing, f"Add {missing} to chapters/api.md."
