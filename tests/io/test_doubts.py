"""Tables that are easy to misread: each reads right, warns or asks."""

import pandas as pd
import pytest
from uploads import read, said

import popmatch as pm
from popmatch.errors import InputError

PREFS = "Name,1st,2nd\nAnn,Dune,Emma\nBo,Emma,Kim\nCy,Dune,Kim\n"
LISTS = {"Ann": ["Dune", "Emma"], "Bo": ["Emma", "Kim"], "Cy": ["Dune", "Kim"]}
GROUPED = "Title,Supervisor\nDune,Dr X\nEmma,Dr Y\nKim,Dr Y\n"


def grid(best, next_best, never, header="Dune,Emma,Kim"):
    rows = f"Ann,{best},{next_best},{never}\nBo,{never},{best},{next_best}\n"
    return f"Name,{header}\n{rows}Cy,{best},{never},{next_best}\n"


@pytest.mark.parametrize(
    "prefs",
    [
        grid("High", "Low", ""),
        grid("Love", "Like", "Dislike"),
        grid("★★★", "★☆☆", ""),
        grid("Very interested", "Interested", "Not interested", "Q [Dune],Q [Emma],Q [Kim]"),
        "Ann: Dune, Emma\nBo: Emma, Kim\nCy: Dune, Kim\n",
        "Name,Ranking\nAnn,1. Dune 2. Emma\nBo,1. Emma 2. Kim\nCy,1. Dune 2. Kim\n",
        PREFS.replace("1st,2nd", "First choice,Backup"),
        "Nimi,Luokka,Ensimmäinen toive,Toinen toive\n"
        "Ann,7A,Dune,Emma\nBo,7B,Emma,Kim\nCy,7A,Dune,Kim",
        "氏名,学年,第1希望,第2希望\nAnn,1,Dune,Emma\nBo,2,Emma,Kim\nCy,1,Dune,Kim\n",
    ],
)
def test_it_reads_as_the_same_lists(prefs):
    assert read(prefs).instance.to_dict()["people"] == LISTS


def test_choices_that_carry_a_code_match_by_their_title():
    prefs = (
        PREFS.replace("Dune", "P1 - Dune").replace("Emma", "P2 - Emma").replace("Kim", "P3 - Kim")
    )
    reading = read(prefs, items="Title,Seats\nDune,1\nEmma,1\nKim,2\n")
    assert reading.instance.to_dict()["people"] == LISTS and "by a part" in said(
        reading.warnings[0]
    )


def test_what_people_have_now_is_no_choice():
    rows = "Ann,Kim,Dune,Emma\nBo,Dune,Emma,Kim\nCy,Emma,Dune,Kim\n"
    reading = read(f"Name,Current room,Preferred,Alternative\n{rows}", items="Dune\nEmma\nKim")
    assert reading.instance.to_dict()["people"] == LISTS


def test_ticked_boxes_are_a_tie():
    reading = read("Name,Tick all that apply\nAnn,Dune;Emma\nBo,Emma;Kim\nCy,Kim\n")
    assert reading.instance.to_dict()["people"]["Ann"] == [["Dune", "Emma"]]


def test_a_matrix_of_utilities_keeps_its_first_item():
    market = pm.read(pd.DataFrame({"Dune": [0.91, 0.2], "Emma": [0.5, 0.7], "Kim": [0.1, 0.3]}))
    assert market.to_dict()["people"]["Row 2"] == ["Dune", "Emma", "Kim"]


@pytest.mark.parametrize(
    ("prefs", "options", "first"),
    [
        ("Dune,Emma,Kim\n90,20,30\n55,10,35\n10,30,20\n", {"values": "score"}, "Dune"),
        ("Dune,Emma,Kim\n1,2,3\n2,1,3\n1,3,2\n3,1,2\n", {}, "Dune"),
        ("a,b,c\nb,a,c\nc,a,b\n", {}, "a"),
    ],
)
def test_a_first_column_like_the_others_is_a_question(prefs, options, first):
    with pytest.raises(InputError, match=r"name_column=.A.*name_column=.none"):
        read(prefs, **options)
    lists = read(prefs, name_column="none", **options).instance.to_dict()["people"]
    assert next(iter(lists.values()))[0] == first and all(len(x) == 3 for x in lists.values())


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"items": "Title,Seats\nDune,4 groups\nEmma,3 groups\nKim,2 groups"},
            "not a number",
        ),
        ({"items": "Title,Max\nDune,2 or 4\nEmma,about 3\nKim,2-1"}, "not a number"),
        ({"pins": "Anne,Kim\nBo,Dune\n"}, 'row 1: there is no person "Anne"'),
        ({"pins": "Ann,Kym\nBo,Dune\n"}, 'row 1: there is no item "Kym"'),
        ({"items": GROUPED, "groups": "Supervisor,Max,Quota\nDr X,1,2\nDr Y,1,2"}, "be the limit"),
    ],
)
def test_it_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        read(PREFS, **tables)


@pytest.mark.parametrize(
    ("prefs", "tables", "message"),
    [
        (grid(2, 1, "", "Points [Dune],Points [Emma],Points [Kim]"), {}, "--values score"),
        (grid("Super", "Bof", "Nul"), {}, "If each is an item"),
        ("Email,Name,1st\na@x.org,Ann Lee,Dune\na@x.org,Ann,Emma\nb@x.org,Bo,Kim", {}, "one email"),
        ("Status,Name,1st\nSurvey Preview,Test,Dune\nIP Address,Ann,Emma", {}, "row 2: a survey"),
        ("Name,1st\nAnn,Deep learning\nBo,Deep learning\nCy,Deep lerning", {}, "--rename"),
        (PREFS, {"items": GROUPED, "groups": "Supervisor,Office\nDr X,11\nDr Y,12"}, '"Office"'),
    ],
)
def test_it_warns(prefs, tables, message):
    assert message in " ".join(map(said, read(prefs, **tables).warnings))


def test_the_right_figure_is_taken():
    items = (
        "Title,Supervisor,Seats,Cost centre\nDune,Dr X,4,4711\nEmma,Dr X,1,4712\nKim,Dr X,1,4711"
    )
    doc = read(
        PREFS, items=items, groups="Supervisor,Max projects,Max students\nDr X,1,3"
    ).instance.to_dict()
    assert (doc["items"]["Dune"]["cost"], doc["groups"]["Dr X"]["limit"]) == (1, 3)


def test_a_sheet_of_tallies_is_not_the_stock(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "form.xlsx") as book:
        rows = [line.split(",") for line in PREFS.split()]
        pd.DataFrame(rows[1:], columns=rows[0]).to_excel(book, sheet_name="Form", index=False)
        tally = pd.DataFrame({"Title": ["Dune", "Emma", "Kim"], "Count": [2, 1, 0]})
        tally.to_excel(book, sheet_name="Summary", index=False)
    market = pm.read(path)
    assert market.market.capacity.tolist() == [1, 1, 1] and "Summary" in market.warnings[0]


def test_renames_may_be_a_mapping():
    assert "Kit" in read(PREFS, rename={"Kim": "Kit"}).instance.items
