"""Write tutorial.ipynb from tutorial.md, which is its one source. Run this after any edit there.

Python blocks become cells. What is only for a terminal is left out: other blocks, saved pictures,
and any paragraph that starts "In a terminal". A market that Python reads from a file is pasted in.
"""

import re
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

DOCS = Path(__file__).parent
_BLOCK = r"```(?P<language>\w+) ?(?P<file>\S*)\n(?P<code>.*?)```"
_PARAGRAPH = r"(?P<prose>\S.*?)(?=\n\n|\Z)"
_PART = re.compile(f"{_BLOCK}|{_PARAGRAPH}", re.DOTALL)
_FOR_A_TERMINAL = ("In a terminal", "![")
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def make_notebook(page: str) -> nbformat.NotebookNode:
    cells: list[nbformat.NotebookNode] = []
    files: dict[str, str] = {}
    for part in _PART.finditer(page):
        if part["file"]:
            files[part["file"]] = part["code"]
        elif part["language"] == "python":
            cells.append(new_code_cell(_with_markets_pasted(part["code"].strip(), files)))
        elif part["prose"] and not part["prose"].startswith(_FOR_A_TERMINAL):
            _add_prose(cells, part["prose"].strip())
    for number, cell in enumerate(cells, 1):
        cell.id = f"cell-{number}"  # or each run would draw new ones
    return new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})


def _with_markets_pasted(code: str, files: dict[str, str]) -> str:
    for name, text in files.items():
        code = code.replace(f'read_market("{name}")', f'parse_market("""\n{text}""")')
    return code


def _add_prose(cells: list[nbformat.NotebookNode], paragraph: str) -> None:
    follows_prose = cells and cells[-1].cell_type == "markdown"
    if follows_prose and not paragraph.startswith("#"):
        cells[-1].source += f"\n\n{paragraph}"
    else:
        cells.append(new_markdown_cell(paragraph))


if __name__ == "__main__":
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    nbformat.write(make_notebook(tutorial), DOCS / "tutorial.ipynb")
