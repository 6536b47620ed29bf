"""The tutorial's notebook is made from its page, and runs in a real kernel."""

import runpy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

DOCS = Path(__file__).parents[1] / "docs"


def shipped():
    return nbformat.read(DOCS / "tutorial.ipynb", as_version=4)


def outputs_of(notebook, folder, **options):
    """Run a notebook in an empty folder, and return each code cell's outputs."""
    resources = {"metadata": {"path": str(folder)}}
    NotebookClient(notebook, timeout=200, resources=resources, **options).execute()
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


@pytest.fixture(autouse=True)
def own_settings(tmp_path_factory, monkeypatch):
    """Keep out the user's own kernels and profile."""
    for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path_factory.mktemp("jupyter")))


def test_it_is_up_to_date_and_has_no_commands():
    make_notebook = runpy.run_path(str(DOCS / "make_notebook.py"))["make_notebook"]
    fresh = make_notebook((DOCS / "tutorial.md").read_text("utf-8"))
    sources = [cell.source for cell in shipped().cells]
    assert sources == [cell.source for cell in fresh.cells], "Run python docs/make_notebook.py"
    assert [source for source in sources if "$ market" in source or ".txt" in source] == []


def test_every_cell_shows_something_readable(tmp_path):
    _import, *outputs = outputs_of(shipped(), tmp_path)
    results = [last.get("data") or {"text/plain": last.text} for *_, last in outputs]
    for result in results:
        is_drawn = "text/html" in result or "image/png" in result
        assert is_drawn or not result["text/plain"].startswith("<")
    notes = [each.text for output in outputs for each in output if each.get("name") == "stderr"]
    assert "".join(notes).startswith("Read the text") and "Warning" not in "".join(notes)
    assert sum("image/png" in result for result in results) == 2
    everything = "\n".join(text for result in results for text in result.values())
    for words in [
        "[('bo', 'xi')]",
        "yo holds al; rejects cy (held until now)",
        "ADA is cheapest, at 12",
        "<iframe",
        "10 stable matchings, 6 rotations",
        "After 3 passes, the normal form has 3 pairs.",
    ]:
        assert words in everything
    assert list(tmp_path.iterdir()) == []


def test_an_error_shows_the_users_line_and_the_message_alone(tmp_path):
    cells = [
        new_code_cell('import market\nmarket.read_market("al: xi\\n\\nxi: al")'),
        new_code_cell("def mine():\n    market.Partial(2)\n\nmine()"),
    ]
    pasted, nested = outputs_of(new_notebook(cells=cells), tmp_path, allow_errors=True)
    line, message = pasted[0].traceback
    assert line.startswith("Line 2: market.read_market(") and "parse_market(text)" in message
    assert nested[0].traceback == [
        "Line 4: mine()",
        "Line 2: market.Partial(2)",
        "MarketError: Partial's share must be a number from 0 to 1, not 2.",
    ]
