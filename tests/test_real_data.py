"""The known answers on real preferences, where the folder of shared material is present."""

from collections import Counter

import oracle
import pytest
import rules_oracle
from oracle import shared

import popmatch as pm

CARDIFF, WPI = {"items": "projects.csv"}, {"items": "project_capacity.csv"}


@pytest.mark.parametrize(
    ("prefs", "options", "placed", "total_rank", "augment", "perfect"),
    [
        ("glasgow/00038-00000002.soi", {}, 36, 55, 0, 1),
        ("glasgow/00038-00000002.toc", {}, 37, 61, 0, 0),
        ("glasgow/00038-00000004.soi", {}, 34, 49, 0, 0),
        ("glasgow/00038-00000004.soi", {"groups": "00038-00000004.dat"}, 34, 51, 0, 0),
        ("glasgow/00038-00000006.soi", {}, 38, 47, 0, 0),
        ("glasgow/00038-00000006.soi", {"groups": "00038-00000006.dat"}, 37, 59, 0, 1),
        ("glasgow/00038-00000007.soi", {}, 51, 78, 0, 0),
        ("glasgow/00038-00000007.soi", {"groups": "00038-00000007.dat"}, None, None, 1, 5),
        ("agh/00009-00000001.soc", {"copies": 17}, None, None, 38, 38),
        ("csconf/00039-00000001.cat", {"tiers": 2}, 31, 31, 0, 0),
        ("cardiff/students.csv", CARDIFF, 97, 117, 0, 0),
        ("cardiff/students.csv", CARDIFF | {"groups": "supervisors.csv"}, None, None, 5, 6),
        ("wpi/2017-2018/student_preference.csv", WPI, 928, 971, 0, 0),
        ("wpi/2018-2019/student_preference.csv", WPI, 927, 927, 0, 0),
    ],
)
def test_known_answers(prefs, options, placed, total_rank, augment, perfect):
    path = shared(f"data/{prefs}")
    beside = {k: path.with_name(x) if isinstance(x, str) else x for k, x in options.items()}
    market = pm.read(path, **beside)
    result = pm.solve(market)
    assert (result.placed, result.total_rank) == (placed, total_rank)
    for cost, bought in (
        (augment, pm.augment(market)),
        (perfect, pm.augment(market, perfect=True)),
    ):
        assert (bought.status, bought.cost) == ("optimal", cost)


def glasgow(number, groups=True):
    path = shared(f"data/glasgow/00038-0000000{number}.soi")
    return pm.read(path, groups=path.with_suffix(".dat") if groups else None)


def cardiff():
    path = shared("data/cardiff/students.csv")
    tables = {"items": path.with_name("projects.csv"), "groups": path.with_name("supervisors.csv")}
    return pm.read(path, **tables)


def test_placing_the_most():
    assert pm.solve(glasgow(2, groups=False), place_most=True).placed == 37
    assert pm.solve(glasgow(6), place_most=True).placed == 38
    for market in (glasgow(7), cardiff()):
        result = pm.solve(market, place_most=True)
        assert (result.status, result.clash) == ("infeasible", None)


def test_every_supervisor_takes_at_least_one():
    doc = glasgow(4).to_dict() | {"format": 2}
    for group in doc["groups"].values():
        group["minimum"] = min(group["limit"], 1)
    result = pm.solve(pm.Instance.from_dict(doc))
    assert result.placed == 34
    assert rules_oracle.keeps_the_market(doc, result.assignment)


@pytest.mark.filterwarnings("ignore::popmatch.InputWarning")
def test_a_dropout_makes_no_losers_and_moves_at_most_one():
    bought = pm.augment(cardiff())
    doc, published = bought.instance.to_dict(), bought.assignment
    statuses = Counter()
    for leaver in (person for person, item in published.items() if item):
        people = {person: x for person, x in doc["people"].items() if person != leaver}
        market = bought.instance.replace(preferences=people)
        result = pm.solve(market, previous=published, no_losers=True)
        assert result.moved <= 1
        statuses[result.status] += 1
        for change in result.changes:
            ranks = {**oracle.ranks(doc, change["person"]), None: oracle.UNRANKED}
            assert ranks[change["to"]] <= ranks[change["from"]]
    assert statuses == {"optimal": 96}
