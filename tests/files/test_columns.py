"""Every column is accounted for: the reading as options, and whatever is unused or on trust."""

import json
import re
import shlex
import tempfile
from pathlib import Path
from random import Random

import pytest
from reference import DATA
from sheets import drawn, save, table, turned
from test_clutter import cluttered

from market import MarketError

COLUMNS = DATA / "columns"
HEADED = "id,choice 1,choice 2/a,x,y/b,y,x"
# For each case that is not read outright, what its message offers, or an edit to its options.
CURES = {
    "a-row-for-each-session": "--men-rows term=autumn",
    "class-rank-left-to-a-lottery": "--men-column turn=rank",
    "numbered-people-head-the-columns": "--men-column name=1:1",
    "rows-without-names": "--men-column choice=A:C",
}


def warnings(lines):
    return [line for line in lines if line.startswith("Warning")]


def options_in(text):
    lines = re.findall(r"^ +(--(?:men|women|capacities)-.*)$", text, re.MULTILINE)
    return shlex.split(" ".join(lines))


@pytest.mark.parametrize("name", sorted(path.name for path in COLUMNS.iterdir()))
def test_each_case(cli, monkeypatch, name):
    monkeypatch.chdir(COLUMNS / name)
    case = json.loads(Path("expected.json").read_text("utf-8"))
    outcome = cli("run", *case["command"], "--json")
    has_warning = bool(warnings(outcome.err.splitlines()))
    is_right = outcome.code == 0 and sorted(outcome.json["pairs"]) == sorted(case.get("pairs", []))
    if is_right and "read" in case["must"]:
        market = cli("convert", *case["command"]).json
        assert [len(market["men"]), len(market["women"])] == case["people"]
        assert not has_warning or case["must"] != "read"
        return
    assert ("refuse" if outcome.code == 2 else "warn") in case["must"]
    assert outcome.code == 2 or has_warning
    assert case["says"] in outcome.err and "roommates" not in outcome.err


@pytest.mark.parametrize("name", CURES)
def test_the_offer_cures_it(cli, monkeypatch, name):
    monkeypatch.chdir(COLUMNS / name)
    case = json.loads(Path("expected.json").read_text("utf-8"))
    assert f"add {CURES[name]}" in cli("run", *case["command"]).err
    pairs = cli("run", *case["command"], *CURES[name].split(), "--json").json["pairs"]
    wanted = case.get("pairs", [["Abe", "Judo"], ["Bex", "Chess"], ["Cal", "Choir"]])
    assert sorted(map(sorted, pairs)) == sorted(map(sorted, wanted))


def test_the_options_shown_give_the_same_market_with_no_doubt_about_a_column(cli):
    shown = 0
    for seed in range(120):
        rng = Random(seed)
        _, people, lists, _ = drawn(rng)
        with tempfile.TemporaryDirectory() as folder:
            command = ["convert", "--ties", "listed"]
            for side, own, others in zip(("men", "women"), lists, people[::-1], strict=True):
                style = rng.choice(["padded", "form", "one cell", "grid", "scores", "long"])
                rows, layout = table(own, others, style, rng)
                rows = cluttered(rows, True, rng)
                if style in ("padded", "scores") and rng.random() < 0.25:
                    rows, layout = turned(rows), f"{layout}-by-column"
                path = save(rows, Path(folder, f"{side}.csv"), rng)
                command += [f"--{side}", path, f"--{side}-layout", layout]
            first = cli(*command)
            if first.code == 0 and options_in(first.err):
                shown += 1
                again = cli(*command, *options_in(first.err))
                assert again.json == first.json, seed
                assert "--men-column" not in " ".join(warnings(again.err.splitlines())), seed
    assert shown > 50


def test_a_wrong_name_is_put_right_by_changing_one_word(cli):
    Path("m.csv").write_text("id,course,choice 1\nk1,art,x\nk2,law,y\nk3,maths,x\n")
    Path("w.csv").write_text("id,choice 1,choice 2\nx,art,maths\ny,law,\n")
    first = cli("convert", "--men", "m.csv", "--women", "w.csv")
    assert "the names are taken from 'course', and not 'id'" in first.err
    assert re.search(r"A +id +ignore +k1, k2, k3\n +B +course +name +art", first.err)
    (his_options,) = re.findall(r"^ +(--men-.*)", first.err, re.MULTILINE)
    edited = his_options.replace("name=course", "name=id").split()
    assert list(cli("convert", "--men", "m.csv", *edited).json["men"]) == ["k1", "k2", "k3"]


def test_a_table_that_fits_no_layout_gets_options_to_start_from(cli):
    Path("m.csv").write_text("Your name,early,late\nann,oak,elm\nbob,fir,oak\n")
    refusal = cli("convert", "--men", "m.csv")
    assert refusal.code == 2 and "at its plainest" in refusal.err
    market = cli("convert", "--men", "m.csv", *options_in(refusal.err)).json
    assert market["men"] == {"ann": ["oak", "elm"], "bob": ["fir", "oak"]}


def test_the_plainest_reading_keeps_every_one_of_a_file_of_names(read):
    with pytest.raises(MarketError, match="--capacities-header-rows 0 --capacities-column name=A"):
        read("a,p,10/b,q,30", None, "New Zealand/Peru/Republic of Korea/Republic of Moldova")


def test_places_with_a_unit_are_refused(read):
    with pytest.raises(MarketError, match="words such as '2 seats'"):
        read(HEADED, None, "name,capacity/x,2 seats/y,3 seats")


def test_a_wide_table_is_listed_in_short(read):
    header = ",".join(f"w{i}" for i in range(40))
    read(f"id,year,{header}/a,3,{','.join(['0.5'] * 40)}", None, men_layout="scores")
    assert re.search(r"O:AP +28 more +score", "\n".join(read.said))
    assert "score=C:AP" in read.said[-2]


def test_a_repeated_warning_is_said_once_with_its_count(read):
    rows = "/".join(f"s{i},{day},x,y" for i in range(1500) for day in ("mon", "tue", "wed"))
    read(f"id,day,choice 1,choice 2/{rows}", None)
    (warning,) = warnings(read.said)
    assert "3,000 like this" in warning and warning.endswith("--men-rows day=mon")
    assert "'s0' in row 4, 's1' in row 6" in read.said[read.said.index(warning) + 1]


def test_a_repeated_fault_is_said_once_with_its_count(read):
    rows = "/".join(f"s{i},x,q" for i in range(300))
    with pytest.raises(MarketError, match=r"row 2, column 3 \(C\): 'q' .* \(300 times\)") as error:
        read(f"id,choice 1,choice 2/{rows}", None, "x/y")
    assert len(str(error.value).splitlines()) < 20


@pytest.mark.parametrize(
    ("tables", "options", "doubt"),
    [
        (["id,lottery number,choice 1/a,2,x/b,1,x", None], {}, "turn=B.*merit=B"),
        (["id,rank,choice 1,choice 2/a,1,x,y/b,2,x,y/c,3,y,x", None], {}, "turn=rank"),
        (["id,age,choice 1/a,20,x/b,21,y"], {}, "'age' holds numbers"),
        ([HEADED, None, "name,least,seats/x,1,2/y,1,2"], {}, "'least'.*minimum"),
        (["student,lottery number,choice 1,choice 2/a,2,x,y/b,1,x,y", None], {}, "turn=B"),
        (["student,lottery id,choice 1,choice 2/a,2,x,y/b,1,x,y", None], {}, "turn=B"),
        (["id,travel time,choice 1,choice 2/a,30,x,y/b,12,x,y"], {}, "'travel time' holds"),
        ([HEADED, "name,Number,choice 1/x,2,a/y,1,b"], {}, "'Number' holds numbers"),
        ([HEADED, None, "name,Plätze/x,2 Kinder/y,1 Kind"], {}, "words such as '2 Kinder'"),
        ([HEADED, "name,distance/a,0.4/b,7.2"], {}, "higher is better in 'distance'.*rank="),
        ([HEADED, None, "name,school,school seats/x,p,2/y,p,2"], {}, "says more"),
        ([HEADED, None, "name,max hours/x,20/y,30"], {}, "says more"),
        ([HEADED, "name,capacity/x,two/y,three"], {}, "words such as 'two'"),
        ([HEADED, None, "name,info/x,2 places/y,3 places"], {}, "words such as '2 places'"),
        ([HEADED, None, "name,Notes/x,new/y,Takes 2"], {}, "words such as 'Takes 2'"),
        ([HEADED, None, "name,Intake/x,two/y,one"], {}, "words such as 'two'"),
        ([HEADED, "name,ranking/x,Al Roe; Bo Wu/y,Bo Wu"], {}, "name none of the men"),
        (["id,x,y,most/a,1,2,2/b,2,1,1", None], {"men_layout": "ranks"}, "only its header.*'most'"),
        (
            ["id,x,y,gap/a,0.5,0.2,3.1/b,0.1,0.7,2.5", None],
            {"men_layout": "scores"},
            "'gap' are all",
        ),
        (["id,choice 1/a,x/b,y/c,x or y", None], {}, "'x or y' is read as one name"),
        ([f"{HEADED}/c,x,y/d,y,any", None], {}, "only one cell each has 'any'"),
        (["x,y,z/y,z,w/z,w,x", None, "w/x/y/z"], {"men_layout": "lists"}, "choice=A:C"),
    ],
)
def test_what_could_change_the_answer_is_named(read, tables, options, doubt):
    read(*tables, **options)
    assert re.search(doubt, "\n".join(warnings(read.said)))
    assert "understood so" in "\n".join(read.said)


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        (["Student ID,name,phone,choice 1/5201,a,5550101,x/5202,b,5550199,y"], {}),
        (["#,Timestamp,name,choice 1/1,2.3.2026,a,x/2,3.3.2026,b,y"], {}),
        (["id,class,comments,choice 1/a,7a,hello,x/b,7b,,y", None], {}),
        ([HEADED, None, "project,min,Max number of students/x,0,2/y,0,3"], {}),
        ([HEADED, None, "topic id,topic,max/1,x,2/1,y,3"], {}),
        ([HEADED, None, "supervisor,supervisor quota/x,2/y,3"], {}),
        ([HEADED, None, "room,name,notes/East hall,x,quiet/Annex,y,"], {}),
        ([HEADED, "name,tags,places/x,p;q,2/y,q;p,1"], {}),
        ([",oak,elm/a,1,2/b,2,1", None], {"men_layout": "ranks"}),
        ([",oak,elm/a,0.1,0.9/b,0.5,", None], {"men_layout": "scores"}),
        ([",w1,w2/a,7,7/b,3,9", None], {"men_layout": "scores"}),
        (["id,choice 1,choice 2/a,x,y/b,x,z/c,y,x", None], {}),
    ],
)
def test_an_ordinary_file_gets_no_warning_and_no_list_of_columns(read, tables, options):
    read(*tables, **options)
    assert warnings(read.said) == [] and "understood so" not in "\n".join(read.said)


def test_a_column_of_groups_never_takes_the_place_of_ids(read):
    men = "course,id,choice 1,choice 2/art,a,x,y/law,b,y,x/art,c,x,y/law,d,y,x"
    assert list(read(men, "id,course 1/x,art/y,law").men) == ["a", "b", "c", "d"]


def test_messages_use_the_markets_labels(read):
    labels = {"men": "pupils", "women": "clubs"}
    read("id,year,choice 1/a,2,x/b,1,y", None, labels=labels)
    read("name,owns,choice 1/una,red,blue/vic,blue,red", None)
    with pytest.raises(MarketError, match="'q' is not one of the clubs") as error:
        read("id,choice 1/a,x/b,q/c,x", None, "x/y", labels=labels)
    assert "people: 2" in " ".join(read.said)
    said = re.sub(r"--\S+|\S+\.csv", "", " ".join([*read.said, str(error.value)]))
    assert not re.search(r"\b(wo)?men\b", said)


@pytest.mark.parametrize(
    "men",
    [
        "t2,t1,t3/t1,t3,t4/t4,t2,t1",
        "m1,w1,w2/m2,w2,m1/w1,m1,m2/w2,m2,m1",
        "man,his list,woman,her list/m1,w1,w1,m1 > m2 > m3/m2,w2,w2,m1 > m3 > m2/m3,w1,w3,m1 > m2",
    ],
)
def test_a_table_that_is_no_clean_pool_is_not_called_one(read, men):
    with pytest.raises(MarketError, match="name one another"):
        read(men, None)


@pytest.mark.parametrize(("header", "places"), [("places", "up to 2"), ("size limit", "1-2")])
def test_places_that_cannot_be_read_are_refused(cli, header, places):
    Path("his.csv").write_text("student,choice 1,choice 2\nann,oak,elm\nbob,oak,elm")
    rows = f"oak,{places},ann,bob\nelm,{places},bob,ann"
    Path("hers.csv").write_text(f"school,{header},choice 1,choice 2\n{rows}")
    outcome = cli("run", "--men", "his.csv", "--women", "hers.csv")
    assert outcome.code == 2 and f"not '{places}'" in outcome.err


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [("places", "up to 2", 2), ("how many", "max. 2", 0)],
)
def test_places_in_words_in_a_file_of_capacities_are_named(cli, header, cell, code):
    Path("his.csv").write_text("student,choice 1,choice 2\nann,oak,elm\nbob,oak,elm")
    Path("seats.csv").write_text(f"school,{header}\noak,{cell}\nelm,{cell}")
    outcome = cli("run", "--men", "his.csv", "--capacities", "seats.csv")
    assert outcome.code == code
    assert f"words such as '{cell}'" in outcome.err


@pytest.mark.parametrize(("cell", "is_said"), [("twelve", True), ("zwei", True), ("2", False)])
def test_a_file_of_capacities_that_gives_none_says_so(cli, cell, is_said):
    Path("his.csv").write_text("student,choice 1,choice 2\nann,oak,elm\nbob,oak,elm")
    Path("seats.csv").write_text(f"school,intake\noak,{cell}\nelm,{cell}")
    outcome = cli("run", "--men", "his.csv", "--capacities", "seats.csv")
    assert outcome.code == 0 and ("so each of the women has one" in outcome.err) == is_said
    Path("hers.csv").write_text("school,places,choice 1,choice 2\noak,2,ann,bob\nelm,2,bob,ann")
    outcome = cli("run", "--men", "his.csv", "--women", "hers.csv", "--capacities", "seats.csv")
    assert outcome.code == 0 and "has one" not in outcome.err
    Path("seats.csv").write_text("school,town\noak,York")
    outcome = cli("run", "--men", "his.csv", "--women", "hers.csv", "--capacities", "seats.csv")
    assert outcome.code == 0 and "has one" not in outcome.err
