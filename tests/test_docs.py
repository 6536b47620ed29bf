"""The code in the README and the docs runs, and prints what they show."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import market
from market.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WITH_CODE = [page for page in PAGES if re.search("```(console|pycon)", page.read_text("utf-8"))]


@pytest.mark.parametrize("page", WITH_CODE, ids=lambda page: page.name)
def test_the_code_on_a_page(page, cli):
    names = {}
    for language, file, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            Path(file).parent.mkdir(exist_ok=True)
            Path(file).write_text(text)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
        elif language == "console":
            for session in text.split("$ market ")[1:]:
                command, *shown = session.splitlines()
                outcome = cli(*shlex.split(command))
                fails = "\nNot " in session or "\nFor you to read" in session
                assert outcome.code == fails, outcome.err
                assert [line for line in shown if line not in outcome.out.splitlines()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_file_is_named_above_its_block(page):
    """A rendered page does not show the name on the block itself."""
    text = page.read_text("utf-8")
    for block in BLOCK.finditer(text):
        paragraph = text[: block.start()].rstrip().split("\n\n")[-1]
        assert not block[2] or f"`{block[2]}`" in paragraph


def test_the_reference_is_complete():
    api, commands = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "commands.md")
    )
    assert [name for name in [*market.__all__, *market.plots.__all__] if name not in api] == []
    for command in app.registered_commands:
        assert f"market {command.callback.__name__}" in commands
