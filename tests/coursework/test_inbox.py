"""Answer lines and prose, however they come: in zips, HTML, tables and documents."""

import io
import json
import re
import zipfile
import zlib
from pathlib import Path

import pytest
from openpyxl import Workbook
from reference import DATA

from market import assign, read_market, simulate
from market.cli.main import main

RIGHT = ["correct", "correct"]
NOTHING = ["missing", "missing"]


@pytest.fixture(scope="module")
def weeks(tmp_path_factory):
    root = tmp_path_factory.mktemp("weeks")
    (root / "names.txt").write_text("Ida Roe\nJon Lee\nZoë Wu", encoding="utf-8")
    for seed in ("1", "2"):
        options = ["--questions", "da,ttc", "--schools", "3", "--size", "5", "--format", "html"]
        places = ["--names", str(root / "names.txt"), "--out", str(root / seed), "--seed", seed]
        with pytest.raises(SystemExit, match="0"):
            main(["worksheet", *options, *places])
    return root


def answers(folder, stem):
    market = read_market(folder / "markets" / f"{stem}.json", report=len)
    matchings = [simulate(market), assign(market, "ttc")]
    return [",".join(f"{man}-{woman}" for man, woman in each.pairs) for each in matchings]


def line(folder, stem, order=(0, 1)):
    """Write a line by the manual's account of it, from the start that the page has."""
    page = (folder / "sheets" / f"{stem}.html").read_text("utf-8")
    first, second = [answers(folder, stem)[index] for index in order]
    text = f"{re.search('data-start=.(.*?). ', page)[1]}1:{first}/2:{second}/"
    return f"{text}check-{zlib.crc32(text.encode()):08x}"


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def mark(cli, weeks):
    def mark(files, name="site.zip"):
        content = zipped(files) if isinstance(files, dict) else files
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        outcome = cli("check", weeks / "1", name, "--json")
        assert outcome.code in (0, 1), outcome.err
        mark.text = cli("check", weeks / "1", name).out
        found = json.loads(outcome.out)
        students = {stem: each for stem, each in found.items() if "questions" in each}
        return {
            stem: [q["result"] for q in each["questions"].values()]
            for stem, each in students.items()
        }

    return mark


WRAPPINGS = {
    "a.pdf": lambda text: text,
    "b": lambda text: f"Dear Dr Oak,\n\n> {text[:30]}\n> {text[30:]}\n\nThanks".encode("utf-16"),
    "c.txt": lambda text: text.capitalize().replace("-", "\N{EN DASH}"),
    "d.html": lambda text: f"<p><b>{text[:40]}</b><wbr>{text[40:].replace('/', '&#47;')}&nbsp;</p>",
    "e.docx": lambda text: zipped({"word/document.xml": f"<t>{text[:9]}</t><t>{text[9:]}</t>"}),
    "f.zip": lambda text: zipped({"../../answers.txt": text}),
    "g.json": lambda text: json.dumps({"body": text}).replace("/", "\\/"),
}


@pytest.mark.parametrize("name", WRAPPINGS)
def test_a_line_is_found_in_any_wrapping(mark, weeks, name):
    marks = mark({f"8812/{name}": WRAPPINGS[name](line(weeks / "1", "zoë-wu"))})
    assert marks == {"ida-roe": NOTHING, "jon-lee": NOTHING, "zoë-wu": RIGHT}
    assert "For you to read" not in mark.text
    assert [path.name for path in Path().iterdir()] == ["site.zip"]


def test_no_change_to_one_character_of_a_line_goes_unseen(mark, weeks):
    good = line(weeks / "1", "ida-roe")
    for place in range(len("market-answer/"), len(good), 3):
        changed = good[:place] + ("7" if good[place] != "7" else "8") + good[place + 1 :]
        assert mark(changed, "Ida Roe.txt") == {"ida-roe": ["unreadable"] * 2}, changed


def test_what_goes_to_the_lecturer(mark, weeks):
    files = {
        "1.txt": line(weeks / "2", "ida-roe"),
        "2.txt": line(weeks / "1", "jon-lee"),
        "3.txt": line(weeks / "1", "jon-lee", order=(0, 0)),
        "4.txt": line(weeks / "1", "zoë-wu").replace("answer/1/", "answer/2/"),
        "5.txt": line(weeks / "1", "ida-roe").replace("ida-roe", "max"),
    }
    marks = mark(files)
    assert marks["ida-roe"] == marks["zoë-wu"] == ["unreadable"] * 2
    assert marks["jon-lee"] == ["correct", "unreadable"]
    for words in ("another week", "two answer lines that differ", "Upgrade", "max, who is not"):
        assert words in mark.text


def test_a_good_line_is_marked_whatever_stands_beside_it(mark, weeks):
    good = line(weeks / "1", "ida-roe")
    files = {
        "Ida Roe/a.txt": f"{good}\n{good}\nSorry: in 2, i1 gets s3",
        "Ida Roe/b.txt": good[:60],
        "Ida Roe/last week.txt": line(weeks / "2", "ida-roe"),
        "Ida Roe/text.html": "<p>See the file.</p>",
        "Ida Roe/working.jpg": b"\xff\xd8\xff\0",
    }
    assert mark(files)["ida-roe"] == RIGHT
    assert [name for name in files if f"{name}: " not in mark.text] == []


@pytest.mark.parametrize(
    ("name", "top"),
    [
        ("Jon Lee_7_file/answers.txt", ""),
        ("Jon Lee_7_file/ida-roe-answers.txt", ""),
        ("leejon_12_34_ida-roe-answers.txt", ""),
        ("Week 4_attempt.txt", "Name: Jon Lee (jlee)\n"),
    ],
)
def test_a_line_in_another_students_name_earns_them_nothing(mark, weeks, name, top):
    marks = mark({name: top + line(weeks / "1", "ida-roe")})
    assert marks["jon-lee"] == NOTHING
    assert "It is in Jon Lee's name, but has Ida Roe's line" in mark.text


def test_a_column_of_names_says_whose_a_response_is(mark, weeks):
    first, _ = answers(weeks / "1", "ida-roe")
    rows = f'Name,Worked with,Answer\nIda Roe,Zoë Wu,"1. {first}"\nZ. Wu,Jon Lee,"1. {first}"'
    marks = mark(rows, "responses.csv")
    assert marks == {"ida-roe": ["correct", "missing"], "jon-lee": NOTHING, "zoë-wu": NOTHING}


def test_a_saved_file_that_comes_twice_is_pointed_out(mark, weeks):
    good = line(weeks / "1", "ida-roe")
    mark({f"{user}_attempt_ida-roe-answers.txt": good for user in ("iroe", "jlee")})
    assert "Check that Ida Roe sent each of these" in mark.text


def test_a_line_that_word_keeps_as_deleted_is_not_marked(mark, weeks):
    xml = f"<w:del><w:r><w:delText>{line(weeks / '1', 'ida-roe')}</w:delText></w:r></w:del>"
    marks = mark({"Ida Roe.docx": zipped({"word/document.xml": xml})})
    assert marks["ida-roe"] == ["unreadable"] * 2


def test_a_line_that_libreoffice_keeps_as_deleted_is_not_marked(mark, weeks):
    old, new = [line(weeks / "1", "ida-roe", order) for order in [(0, 0), (0, 1)]]
    xml = f"<text:tracked-changes>{old}</text:tracked-changes><text:p>{new}</text:p>"
    assert mark({"Ida Roe.odt": zipped({"content.xml": xml})})["ida-roe"] == RIGHT


def test_the_page_itself_is_no_answer(mark, weeks):
    marks = mark({"ida-roe.html": (weeks / "1" / "sheets" / "ida-roe.html").read_bytes()})
    assert marks["ida-roe"] == ["unreadable"] * 2
    assert "it is the page itself" in mark.text


@pytest.mark.parametrize("separator", [",", ";", "\t", "xlsx"])
def test_a_table_of_responses(mark, weeks, cli, separator):
    first, second = answers(weeks / "1", "jon-lee")
    rows = [
        ["Timestamp", "Name", "Paste your answer here"],
        ["2027-01-02 9:00", "", line(weeks / "1", "ida-roe")],
        ["2027-01-02 9:05", "Lee, Jon", f"1. {first}\n2. {second}"],
        ["2027-01-02 9:09", "Max", "1. i1-s1"],
    ]
    if separator == "xlsx":
        name, content, book = "responses.xlsx", io.BytesIO(), Workbook()
        for row in rows:
            book.active.append(row)
        book.save(content)
        content = content.getvalue()
    else:
        name = "responses.csv"
        content = "\r\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows)
    assert mark(content, name) == {"ida-roe": RIGHT, "jon-lee": RIGHT, "zoë-wu": NOTHING}
    assert f"{name}, row 4: Its name is no student's" in mark.text
    assert cli("check", weeks / "1", name, "--out", "marks.csv").code == 1
    assert "Ida Roe" in Path("marks.csv").read_text("utf-8")
    assert "another name" in cli("check", weeks / "1", name, "--out", name, "--force").err


@pytest.mark.parametrize(
    ("markup", "wanted"),
    [
        ("<h1>Week 3: Ida Roe</h1><p>1. {0}<br>2. {1}</p>", RIGHT),
        ("<style>p {{ top: 1 }}</style><ol><li><p>{0}</p></li><li>{1}</li></ol>", RIGHT),
        ("<ol start=2><li>{1}</ol>", ["missing", "correct"]),
        ("<div>1. <s>{0}</s></div><div>2. {1}</div>", ["unreadable", "correct"]),
    ],
)
def test_prose_in_a_sites_html(mark, weeks, markup, wanted):
    page = markup.format(*answers(weeks / "1", "ida-roe")).replace("i1", "i<sub>1</sub>")
    files = {"Ida Roe_12_assignsubmission_onlinetext_/onlinetext.html": page, "__MACOSX/._a": "x"}
    assert mark(files)["ida-roe"] == wanted


def test_one_bad_file_in_a_zip_stops_nobody_else(mark, weeks):
    files = {
        "ida.txt": line(weeks / "1", "ida-roe"),
        "Jon Lee.zip": b"PK\x03\x04 and no more",
        "Zoë Wu.txt": " " * (21 * 2**20),
    }
    marks = mark(files)
    assert marks == {"ida-roe": RIGHT, "jon-lee": ["unreadable"] * 2, "zoë-wu": ["unreadable"] * 2}
    assert "cannot be opened" in mark.text and "limit of 20 MB" in mark.text


@pytest.mark.parametrize(("count", "size"), [(20_001, 0), (12, 19 * 2**20)])
def test_a_zip_over_the_limits_is_refused(cli, weeks, count, size):
    Path("site.zip").write_bytes(zipped({f"{n}.bin": bytes(size) for n in range(count)}))
    outcome = cli("check", weeks / "1", "site.zip")
    assert outcome.code == 2 and "over the limit for zips" in outcome.err


def test_a_page_holds_no_solution_and_needs_no_network(weeks):
    page = (weeks / "1" / "sheets" / "ida-roe.html").read_text("utf-8")
    assert not re.search(r"i\d-s\d|https?:|\bsrc=|\bhref=|<option[^>]* selected", page)
    assert "The matching is i1-" in (weeks / "1" / "solutions.html").read_text("utf-8")


def test_force_replaces_the_pages_of_an_earlier_class(cli):
    assert cli("worksheet", "--students", 2, "--format", "html").code == 0
    Path("worksheets/sheets/mine.html").write_text("<p>Notes</p>")
    assert cli("worksheet", "--students", 1, "--force").code == 0
    assert [path.name for path in Path("worksheets").rglob("*.html")] == ["mine.html"]


def test_a_line_of_format_1_is_still_marked(cli):
    assert cli("worksheet", "--students", 1, "--seed", 13).code == 0
    outcome = cli("check", "worksheets", DATA / "answer-line-1.txt")
    assert outcome.code == 0 and "3 of 3" in outcome.out
