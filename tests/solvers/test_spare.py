"""Spare seats, against enumeration."""

import itertools
from collections import Counter

import oracle
import rules_oracle as rules
from hypothesis import assume, given
from hypothesis import strategies as st

import popmatch as pm


def fillings(doc, chosen):
    """Every way to give seats to the unplaced, within the exclusions and the limits."""
    banned = doc.get("exclusions", {})
    lots = [
        [item] if item else [None, *(b for b in doc["items"] if b not in banned.get(person, ()))]
        for person, item in chosen.items()
    ]
    everything = (dict(zip(chosen, lot, strict=True)) for lot in itertools.product(*lots))
    return [matching for matching in everything if oracle.fits(doc, matching)]


def unevenness(doc, matching):
    return -oracle.placed(matching), sum(n**2 for n in oracle.loads(doc, matching)[0].values())


@given(rules.markets(), st.none() | st.integers(0, 9))
def test_the_most_are_seated_evenly_and_the_chosen_seats_stay(doc, seed):
    market = pm.Instance.from_dict(doc)
    before, after = pm.solve(market, seed=seed), pm.solve(market, seed=seed, fill=True)
    assume(before.assignment)
    possible = fillings(doc, before.assignment)
    assert after.assignment in possible
    assert unevenness(doc, after.assignment) == min(unevenness(doc, m) for m in possible)
    assert after.filled == [p for p, b in after.assignment.items() if b != before.assignment[p]]
    for figure in ("placed", "cost", "total_rank", "certificate"):
        assert getattr(after, figure) == getattr(before, figure)
    assert ("that they did not choose" in oracle.text(after)) == bool(after.filled)


def test_whoever_had_a_spare_seat_keeps_it_until_someone_chooses_it():
    market = pm.Instance({"Ann": [], "Bo": ["Clay"]}, copies={"Clay": 2, "Drama": 1})
    previous = {"Ann": "Clay", "Bo": "Clay"}
    kept = pm.solve(market, previous=previous, no_losers=True, fill=True)
    assert (kept.assignment, kept.filled, kept.changes) == (previous, ["Ann"], [])

    late = market.replace(preferences={"Ann": [], "Bo": ["Clay"], "Cy": ["Clay"]})
    moved = pm.solve(late, previous=previous, no_losers=True, fill=True)
    assert moved.assignment == {"Ann": "Drama", "Bo": "Clay", "Cy": "Clay"}
    assert (moved.filled, moved.moved) == (["Ann"], 1)


def test_a_cancelled_item_has_no_spare_seats():
    market = pm.Instance(
        {"Ann": ["Clay"], "Bo": []},
        copies={"Clay": 3, "Drama": 3},
        minimums={"Clay": 2},
        optional={"Clay"},
    )
    result = pm.solve(market, fill=True)
    assert (result.cancelled, result.assignment) == (["Clay"], {"Ann": "Drama", "Bo": "Drama"})


def test_with_a_seed_the_last_spare_seat_goes_to_anyone():
    market = pm.Instance({"Ann": [], "Bo": [], "Cy": []}, copies={"Clay": 1})
    winners = Counter(pm.solve(market, fill=True, seed=seed).filled[0] for seed in range(150))
    assert len(winners) == 3 and min(winners.values()) > 30


def test_a_spare_seat_is_marked_in_the_tables(tmp_path):
    market = pm.Instance({"Ann": ["Clay"], "Bo": []}, copies=2)
    pm.write(pm.solve(market, fill=True), tmp_path / "out.csv")
    rows = (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()
    assert rows == ["person,item,rank,filled", "Ann,Clay,1,", "Bo,Clay,,yes"]
