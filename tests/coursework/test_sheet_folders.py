"""A worksheet's folder is replaced as a whole or not at all, and suits Windows."""

import errno
import json
import shutil
from pathlib import Path

import pytest
from reference import DATA

THEIRS = {
    "notes.md": "mine",
    "solutions.pdf": "mine",
    "sheets/extra.md": "mine",
    "sheets/student-1-draft.md": "This is sheet student-1, from seed 0.",
    "markets/lecture.json": "{}",
    "values/lecture.csv": "mine",
}


def contents(folder):
    files = [path for path in Path(folder).rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def add_theirs(folder):
    for name, text in THEIRS.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("--students 3", "--students 3 --format latex"),
        ("--students 3 --format latex", "--students 2"),
        ("--students 2 --questions wages", "--students 1"),
        ("--names names.txt --format latex", "--students 1"),
    ],
)
def test_force_leaves_what_a_fresh_folder_would_have(cli, before, after):
    Path("names.txt").write_text("Con\nराम\nZoë O'Neil\n", "utf-8")
    assert cli("worksheet", *before.split(), "--out", "used").code == 0
    for folder in ("used", "fresh"):
        add_theirs(folder)
        outcome = cli("worksheet", *after.split(), "--seed", 5, "--out", folder, "--force")
        assert ("old sheets: solutions.pdf" in outcome.err) == (folder == "used")
    assert contents("used") == contents("fresh")
    assert set(THEIRS) < set(contents("used"))


def test_a_folder_with_no_record_is_replaced_too_but_only_by_force(cli):
    shutil.copytree(DATA / "sheets-1e440c0", "old")
    Path("names.txt").write_text("Ann\n")
    arguments = ["worksheet", "--names", "names.txt", "--format", "latex", "--out"]
    before = contents("old")
    assert "--force" in cli(*arguments, "old").err
    assert contents("old") == before
    cli(*arguments, "old", "--force")
    cli(*arguments, "fresh")
    assert contents("old") == contents("fresh")


def test_a_conversion_of_the_sheets_is_kept_with_a_warning(cli):
    cli("worksheet", "--students", 1, "--questions", "wages")
    for name in ("questions", "sheets/student-1"):
        shutil.copy(f"worksheets/{name}.md", f"worksheets/{name}.tex")
    Path("worksheets/worksheet.json").write_text("{")
    said = cli("worksheet", "--students", 1, "--force").err.replace("\\", "/")
    assert "the earlier worksheet: values/student-1.csv." in said
    assert "old sheets: questions.tex and sheets/student-1.tex." in said
    assert {"questions.tex", "sheets/student-1.tex"} < set(contents("worksheets"))


def test_a_record_cannot_point_at_files_elsewhere(cli):
    cli("worksheet", "--students", 1)
    record = Path("worksheets/worksheet.json")
    record.write_text(json.dumps(json.loads(record.read_text()) | {"students": {"../../a": "A"}}))
    Path("a.json").write_text("mine")
    assert cli("worksheet", "--students", 1, "--force").code == 0
    assert Path("a.json").exists()


@pytest.mark.parametrize("step", ["write_text", "rename", "replace"])
@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt()])
def test_a_failure_at_any_point_changes_nothing(cli, monkeypatch, step, fault):
    cli("worksheet", "--students", 2)
    before = contents("worksheets")
    works = getattr(Path, step)
    for failing_call in range(5):
        calls = iter(range(1000))

        def fails_once(*arguments, calls=calls, failing_call=failing_call, **options):
            if next(calls) == failing_call:
                raise fault
            return works(*arguments, **options)

        monkeypatch.setattr(Path, step, fails_once)
        outcome = cli("worksheet", "--students", 1, "--format", "latex", "--seed", 1, "--force")
        assert outcome.code != 0
        assert contents("worksheets") == before


def test_con_gets_files_that_windows_allows_and_its_litter_is_no_answer(cli):
    Path("names.txt").write_text("Con\nAnn Lee\n")
    cli("worksheet", "--names", "names.txt")
    assert {path.name for path in Path("worksheets/sheets").iterdir()} == {"con_.md", "ann-lee.md"}
    Path("answers").mkdir()
    for name in (
        "con_.txt",
        "Con week 3.txt",
        "desktop.ini",
        "Thumbs.db",
        "con_.txt:Zone.Identifier",
    ):
        Path("answers", name).write_text("1. m1-w1")
    found = json.loads(cli("check", "worksheets", "answers", "--json").out)
    assert set(found) == {"con_", "ann-lee"}
    assert found["con_"]["files"] == ["Con week 3.txt", "con_.txt"]
