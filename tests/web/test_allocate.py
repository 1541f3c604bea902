"""The one button: when it shows an answer, which ways it offers, and what publishing changes."""

import json
import re

import pytest
from oracle import shared
from page_jobs import body, events, files_in, run, sheet

import popmatch as pm
from popmatch.web import allocate

HEADER = b"Name,First choice,Second choice,Third choice\n"
ALIKE = {"choices.csv": HEADER + b"Ann,Art,Band,Chess\nBo,Art,Band,Chess\nCy,Art,Band,Chess\n"}
EASY = {"choices.csv": HEADER + b"Ann,Art,Band,\nBo,Art,Chess,\nCy,Band,Chess,\n"}


def edit(kind, name, field, value):
    return {"kind": kind, "name": name, "field": field, "value": value}


def ways(markup):
    """Return the figures on each way's card, by its title."""
    cards = re.findall(r'(?s)<h3 id="title-\w+">(.*?)</h3>(.*?)</section>', markup)
    return {title: dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", x)) for title, x in cards}


def published(files, way=None, **parts):
    """Allocate, and return what the page's Publish button adds to the project."""
    results = [
        e for e in events(body("allocate", files, letters=True, **parts)) if "publication" in e
    ]
    [found] = [e["publication"] for e in results if (e["way"] or "").startswith(way or "")]
    return {"published": found["record"] | {"date": "2026-09-14"}, "edits": found["edits"]}


def test_a_popular_matching_that_places_all_who_can_be_is_shown_at_once():
    crowded = {"choices.csv": HEADER + b"Ann,Art,,\nBo,Art,,\nCy,Band,Chess,\n"}
    for files, headline in (EASY, "All 3 people"), (crowded, "2 of 3 people"):
        found = run("allocate", files)
        assert f"{headline} have a place" in found["result"] and "ways" not in found


def test_the_result_says_that_a_lot_took_part_and_offers_the_spare_seats():
    files = {"choices.csv": HEADER + b"Ann,Art,Band,\nBo,,,\n"}
    first_screen = run("allocate", files, settings={"seed": "8"})["result"].partition("<section")[0]
    assert "by lot, with the seed 8" in first_screen and "Give spare seats" in first_screen


def test_with_no_popular_matching_each_way_has_its_figures():
    found = run("allocate", ALIKE, settings={"seed": "3"})
    figures = {"Placed": "3 of 3", "First choices": "1", "Extra cost": "none"}
    offered = ways(found["ways"])
    assert offered["Place the most"] == offered["Draw lots"] == figures | {"Loses a vote by": "1"}
    assert offered["Add seats"].items() >= {"Extra cost": "1 seat", "Loses a vote by": "0"}.items()
    assert "Why we recommend “Place the most”" in found["ways"]
    assert "1 extra seat: 1 in " in found["ways"]


@pytest.mark.parametrize(
    "rule", [edit("item", "Chess", "minimum", "1"), edit("person", "Di", "priority", "2")]
)
def test_under_priorities_or_minimums_it_says_why_nothing_is_for_sale(rule):
    files = {"choices.csv": ALIKE["choices.csv"] + b"Di,Drama,,\n"}
    found = run("allocate", files, edits=[rule])
    assert list(ways(found["ways"])) == ["Place the most", "Draw lots"]
    assert "under priorities or minimum sizes" in found["ways"]


def test_rules_that_clash_are_named():
    found = run("allocate", EASY, edits=[edit("item", "Art", f, "3") for f in ("seats", "minimum")])
    assert "Art" in found["result"] and 'data-action="publish"' not in found["result"]


def test_cardiff_has_the_known_figures():
    files = files_in(shared("data/cardiff"))
    markup = run("allocate", files, settings={"seed": "1", "time_limit": "1"})["ways"]
    offered = ways(markup)
    assert {way["Placed"] for way in offered.values()} == {"97 of 100"}
    assert offered["Add seats"]["Extra cost"] == "6 seats"
    assert re.findall(r'title="A budget of (\d) places (\d+)', markup) == [("5", "96"), ("6", "97")]


def test_a_published_list_comes_back_as_it_went_out_with_the_seats_that_it_bought():
    project = published(ALIKE, "buy")
    found = run("allocate", ALIKE, letters=True, **project)
    assert (
        dict(row[:2] for row in sheet(found["letters.xlsx"])[1:])
        == project["published"]["assignment"]
    )
    assert "no other allocation would beat this one" in found["result"] and "ways" not in found


@pytest.mark.parametrize(
    ("way", "standing"), [("most", "places as many"), ("lots", "drawn by lot")]
)
def test_a_list_that_loses_a_vote_comes_back_with_its_own_question_and_letters(way, standing):
    project = published(ALIKE, way, settings={"seed": "2"})
    found = run("allocate", ALIKE, letters=True, settings={"seed": "2"}, **project)
    first_screen = found["result"].partition('class="next"')[0]
    assert standing in first_screen and "Rival" not in first_screen
    sent = {row[0]: row[-1] for row in sheet(found["letters.xlsx"])[1:]}
    assert sent == project["published"]["letters"]


def test_a_late_answer_makes_no_losers_unless_that_is_switched_off():
    files = {"choices.csv": HEADER + b"Ann,Art,Band,\nBo,Chess,,\n"}
    project = published(files)
    project["edits"] = [
        edit("person", "Cy", "row", "added"),
        edit("person", "Cy", "choices", [["Art"]]),
    ]
    kept = run("allocate", files, settings={"no_losers": "yes"}, **project)
    assert "Nothing changes for anyone" in kept["result"]
    moved = run("allocate", files, **project)
    changes = [row[:3] for row in sheet(moved["result.xlsx"], "Changes")[1:]]
    assert changes == [("Ann", "Art", "Band"), ("Cy", None, "Art")]


def test_spare_seats_can_be_given_after_publishing():
    files = {"choices.csv": HEADER + b"Ann,Art,Band,\nBo,,,\n"}
    found = run("allocate", files, settings={"fill": "yes"}, **published(files))
    assert [row[:3] for row in sheet(found["result.xlsx"], "Changes")[1:]] == [("Bo", None, "Band")]


def test_last_years_list_is_asked_about_and_can_be_checked():
    files = EASY | {"last year.csv": b"Name,Club\nAnn,Band\nBo,Chess\nCy,\n"}
    found = run("solve", files)
    assert "result" not in found
    roles = re.findall(r'"last year.csv": "(\w+)"', found["problem"])
    assert {"pins", "exclude", "previous", "assignment"} <= set(roles)
    checked = run("check", files, {"last year.csv": "assignment"})["result"]
    assert 'class="verdict no"' in checked


@pytest.mark.parametrize(("name", "roles"), [("pins.csv", {}), ("a.csv", {"a.csv": "pins"})])
def test_a_verdict_under_pins_says_so_and_the_demand_leaves_them_out(name, roles):
    found = run("solve", EASY | {name: b"Name,Club\nAnn,Band\n"}, roles)
    for markup in found["result"], found["report.html"].decode():
        assert "holds given the fixed places" in markup
        assert re.search("Art: [^;]*1 for 1", markup) and re.search("Band: [^;]*1 for 0", markup)


def test_a_roster_is_not_taken_for_the_items():
    files = EASY | {"class.csv": b"Name\nAnn\nBo\nCy\nDi\n"}
    problem = run("read", files)["problem"]
    assert '"class.csv": "roster"' in problem and "unknown_choices" not in problem
    result = run("allocate", files, {"class.csv": "roster"})["result"]
    assert "Chose nothing, and so without a place: Di." in result


def test_compare_keeps_beats_for_votes_and_shows_no_cost_where_none_was_given():
    files = files_in(shared("data/cardiff"))
    del files["supervisors.csv"]
    text = re.sub("<[^>]*>", " ", run("compare", files)["result"]).lower()
    assert "cost" not in text and not re.search("beats? ours", text)


def test_the_obstruction_tells_its_example_from_the_whole_market():
    found = run("solve")
    for markup in found["result"], found["report.html"].decode():
        assert "by one example" in markup and "In the whole market, the shortfall is 2" in markup


def test_the_downloads_say_what_was_edited():
    found = run("allocate", EASY, edits=[edit("item", "Art", "seats", "2")])
    assert sheet(found["result.xlsx"], "Edits")[1:] == [("Seats of Art: 1 → 2",)]
    assert "Seats of Art: 1 → 2" in found["report.html"].decode()
    assert (
        pm.Instance.from_dict(json.loads(found["market.json"])).to_dict()["items"]["Art"]["copies"]
        == 2
    )


SCHOOL = {
    "choices.csv": HEADER + b"Ann,Art,Band,\nBo,Art,Band,\nCy,Chess,Art,\nDi,,,\n",
    "items.csv": b"Club,Seats,Minimum\nArt,1,\nBand,4,\nChess,5,3\n",
}
CANCELLING = {"options": {"minimums": "cancel"}}


def test_the_first_page_says_what_the_vote_took_as_settled():
    edits = [edit("person", "Ann", "priority", "2"), edit("person", "Bo", "bans", ["Art"])]
    found = run("solve", SCHOOL, edits=edits, settings={"fill": "yes"}, **CANCELLING)
    first_page, _, proof = found["report.html"].decode().partition("The proof")
    for condition in "counts by the person’s priority", "settled before the vote", "after the vote":
        assert condition in first_page
    assert "All 4 people have a place" in first_page
    assert re.search(r"Placed</dt>\s*<dd>4<", first_page)
    assert "Chess: cancelled · 1 for 5" in proof and re.search("Art: [^;]*1 for 1", proof)


def test_a_way_names_what_it_cancels():
    items = b"Club,Seats,Minimum\nArt,1,\nBand,1,\nChess,1,\nDrama,5,3\n"
    markup = run("allocate", ALIKE | {"items.csv": items}, **CANCELLING)["ways"]
    assert markup.count("Cancels Drama.") == len(ways(markup)) == 2


def test_spare_seats_are_marked_in_the_letters_but_not_in_public_and_are_kept():
    fill = {"settings": {"fill": "yes", "no_losers": "yes"}}
    files = {"choices.csv": HEADER + b"Ann,Art,Band,\nBo,,,\nCy,Chess,,\n"}
    found = run("allocate", files, letters=True, **fill)
    assert sheet(found["letters.xlsx"])[2][:3] == ("Bo", "Band", "spare seat, not chosen")
    assert sheet(found["public-list.xlsx"])[2] == ("Bo", "Band")
    assert "so it does not mark spare seats" in found["result"]
    project = published(files, **fill) | {"edits": [edit("person", "Cy", "row", "removed")]}
    later = run("allocate", files, **project, **fill)["result"]
    assert "Nothing changes for anyone" in later and "keep it while it is spare" in later


def test_a_shopping_list_has_prices_only_where_some_were_given():
    assert ">price</th>" not in run("augment", ALIKE)["result"]
    priced = run("augment", ALIKE, edits=[edit("item", "Art", "price", "3")])
    assert ">price</th>" in priced["result"]


def test_a_slow_lottery_holds_up_no_other_way(monkeypatch):
    monkeypatch.setattr(allocate, "QUICK_LOTTERY", 0)
    found = events(body("allocate", ALIKE))
    first, *_, last = (event["html"] for event in found if event["event"] == "ways")
    assert list(ways(first)) == ["Place the most", "Add seats"] and "still being worked" in first
    assert "Draw lots" in ways(last) and "still being worked" not in last
    assert [e["way"] for e in found if e["event"] == "result"] == ["most 0", "buy 0", "lots 0"]


def test_a_question_shows_the_file_and_what_each_answer_means():
    files = EASY | {"list.csv": b"Name,Club\nAnn,Band\n"}
    problem = run("read", files)["problem"]
    assert "<td>Ann</td><td>Band</td>" in problem and "must not get it" in problem
    assert "<td>Ann</td><td>Band</td>" in run("read", files, {"list.csv": "exclude"})["reading"]


def test_what_would_surprise_is_said_before_allocating():
    def ready(files, **parts):
        [found] = [e for e in events(body("read", files, **parts)) if e["event"] == "reading"]
        return found["parts"]["ready"]

    assert "only one seat" in ready({"choices.csv": SCHOOL["choices.csv"]})
    assert "not enforced" in ready(SCHOOL) and "only one seat" not in ready(SCHOOL)
    enforced = ready(SCHOOL, edits=[edit("person", "Bo", "bans", ["Art"])], **CANCELLING)
    assert "1 minimum size and 1 person with a ban" in enforced and "not enforced" not in enforced


def test_an_edit_follows_a_name_that_only_changes_case():
    shouting = {"choices.csv": EASY["choices.csv"].replace(b"Ann", b"ANN")}
    found = run("allocate", shouting, edits=[edit("person", "Ann", "bans", ["Art"])])
    assert dict(row[:2] for row in sheet(found["result.xlsx"]))["ANN"] == "Band"


def test_an_edit_of_someone_who_has_gone_is_listed_and_of_a_lookalike_is_refused():
    files = {"choices.csv": HEADER + b"Ana Garcia,Art,Band,\nBo,Band,Art,\n"}
    gone = [edit("person", "Zoe Poe", "bans", ["Art"])]
    [read] = [e for e in events(body("read", files, edits=gone)) if e["event"] == "reading"]
    assert "Bans of Zoe Poe: Art (no effect)" in read["parts"]["edits"]
    assert "changed nothing" not in read["parts"]["edits"]
    found = run("allocate", files, edits=[edit("person", "Ana García", "bans", ["Art"])])
    assert 'may be "Ana Garcia"' in found["problem"] and "result" not in found


def test_namesakes_whose_rows_have_shifted_lose_no_seat_and_no_ban():
    rows = [b"Al,Chess,,\n", b"Sam,Art,Band,\n", b"Bo,Chess,,\n", b"Sam,Art,Band,\n"]
    before, after = ({"choices.csv": HEADER + b"".join(kept)} for kept in (rows, rows[1:]))
    apart = {"options": {"duplicates": "separate"}}
    project = published(before, **apart)
    assert "go by their rows" in run("allocate", after, **project, **apart)["problem"]
    ban = [edit("person", "Sam (row 3)", "bans", ["Art"])]
    assert "may be" in run("allocate", after, edits=ban, **apart)["problem"]
    dropout = project | {"edits": [edit("person", "Sam (row 3)", "row", "removed")]}
    assert "no longer taking part" in run("allocate", before, **dropout, **apart)["result"]


@pytest.mark.parametrize(("field", "value"), [("choices", [["Art"]]), ("row", "removed")])
def test_a_late_answer_that_an_edit_overrides_is_named_beside_the_verdict(field, value):
    files = EASY | {"late.csv": HEADER + b"Ann,Chess,Band,\n"}
    found = run("solve", files, {"late.csv": "late"}, edits=[edit("person", "Ann", field, value)])
    assert "The late answer of Ann is not used" in found["result"]


def test_a_typed_roster_and_a_typed_person_are_in_the_downloads():
    roster = {"typed roster.csv": b"Name\nAnn\nBo\nCy\nDi\n"}
    found = run("solve", EASY | roster, {"typed roster.csv": "roster"})
    assert found["typed roster.csv"] == roster["typed roster.csv"]
    typed = [edit("person", "Di", "row", "added")]
    header, *_, last = sheet(run("solve", EASY, letters=True, edits=typed)["letters.xlsx"])
    assert last[header.index("name")] == "Di"


def test_limits_in_the_item_table_hold_on_the_page():
    items = b"Tutor,Tutor limit,Club,Places\nX,1,Art,2\nX,1,Band,2\nY,2,Chess,2\n"
    files = EASY | {"clubs.csv": items}
    [read] = [e for e in events(body("read", files)) if e["event"] == "reading"]
    assert "2 groups" in json.dumps(read)
    given = [row[1] for row in sheet(run("closest", files)["result.xlsx"])[1:]]
    assert given.count("Art") + given.count("Band") == 1
