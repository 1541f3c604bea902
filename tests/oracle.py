"""Everything from its definition, by enumeration. Shares no code with popmatch.

A market here is the instance JSON form, with every item spelled out.
"""

import itertools
import json
from collections import Counter
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

SHARED = Path(__file__).resolve().parents[2] / "shared"
UNRANKED = 10**6


def shared(path):
    if not (SHARED / path).exists():
        pytest.skip(f"../shared/{path} is not beside this checkout")
    return SHARED / path


def cases(name):
    return [json.loads(line) for line in shared(f"cases/{name}.jsonl").read_text().splitlines()]


def text(result):
    """The summary on one line."""
    return " ".join(str(result).split())


def ranks(doc, person):
    tiers = [[tier] if isinstance(tier, str) else tier for tier in doc["people"][person]]
    return {item: rank for rank, tier in enumerate(tiers, 1) for item in tier}


def voters(doc):
    return [person for person in doc["people"] if person not in doc.get("pins", {})]


def loads(doc, matching):
    items = Counter(item for item in matching.values() if item is not None)
    return items, Counter(doc["items"][item].get("group") for item in items.elements())


def fits(doc, matching):
    items, groups = loads(doc, matching)
    return all(n <= doc["items"][item]["copies"] for item, n in items.items()) and all(
        groups[name] <= group["limit"] for name, group in doc.get("groups", {}).items()
    )


def assignments(doc):
    """Every way to give people a listed item or none, whether or not it fits."""
    pins = doc.get("pins", {})
    lots = [[pins[p]] if p in pins else [*ranks(doc, p), None] for p in doc["people"]]
    return [dict(zip(doc["people"], lot, strict=True)) for lot in itertools.product(*lots)]


def matchings(doc):
    return [matching for matching in assignments(doc) if fits(doc, matching)]


def standings(doc, several):
    """A row of ranks for each matching, a column for each voter."""
    table = {person: ranks(doc, person) for person in voters(doc)}
    rows = [[table[p].get(matching[p], UNRANKED) for p in table] for matching in several]
    return np.array(rows, int).reshape(len(rows), len(table))


def votes(doc, matching, rivals=None):
    """For every rival: how many prefer it, and how many prefer `matching`."""
    theirs = standings(doc, matchings(doc) if rivals is None else rivals)
    ours = standings(doc, [matching])
    return (theirs < ours).sum(axis=1), (theirs > ours).sum(axis=1)


def margin(doc, matching):
    wins, losses = votes(doc, matching)
    return int((wins - losses).max())


def margins(doc):
    """Every matching, with its margin."""
    everything = matchings(doc)
    table = standings(doc, everything)
    return [
        (m, int(np.sign(row - table).sum(axis=1).max()))
        for m, row in zip(everything, table, strict=True)
    ]


def popular(doc):
    return [matching for matching, lost_by in margins(doc) if lost_by == 0]


def placed(matching):
    return sum(item is not None for item in matching.values())


def cost(doc, matching):
    items, _ = loads(doc, matching)
    return sum(n * Decimal(str(doc["items"][item]["cost"])) for item, n in items.items())


def total_rank(doc, matching):
    return sum(ranks(doc, person).get(matching[person], 0) for person in voters(doc))


@st.composite
def markets(draw, people=5, items=4, groups=True, pins=True, caps=False, ties=True):
    """Tiny markets with ties, empty lists, empty stock, groups, and pins that fit."""
    names = [f"b{i}" for i in range(draw(st.integers(2, items)))]
    doc = {"format": 1, "people": {}, "items": {}}
    for a in range(draw(st.integers(min(3, people), people))):
        order = names if draw(st.booleans()) else draw(st.permutations(names))
        tiers = []
        for item in order[: draw(st.sampled_from([3, 3, 3, 2, 2, 4, 1, 0]))]:
            if ties and tiers and draw(st.integers(0, 4)) == 4:
                tiers[-1].append(item)
            else:
                tiers.append([item])
        doc["people"][f"a{a}"] = [tier if len(tier) > 1 else tier[0] for tier in tiers]
    prices = st.sampled_from([1, 2, 3, 5, 8, 0, 0.1, 2.5])
    if groups and draw(st.booleans()):
        limits = st.sampled_from([2, 1, 3, 0])
        doc["groups"] = {g: {"limit": draw(limits), "cost": draw(prices)} for g in ("g0", "g1")}
    for item in names:
        entry = doc["items"][item] = {"copies": draw(st.sampled_from([1, 1, 1, 2, 0]))}
        entry["cost"] = draw(prices)
        if group := "groups" in doc and draw(st.sampled_from(["g0", "g1", None])):
            entry["group"] = group
    if caps:
        for table, room, cap in (
            ("items", "copies", "max_copies"),
            ("groups", "limit", "max_limit"),
        ):
            for entry in doc.get(table, {}).values():
                if draw(st.integers(0, 3)) == 3:
                    entry[cap] = entry[room] + draw(st.integers(0, 1))
    if pins and draw(st.integers(0, 3)) == 3:
        pin = {draw(st.sampled_from(list(doc["people"]))): draw(st.sampled_from(names))}
        if fits(doc, pin):
            doc["pins"] = pin
    return doc


@st.composite
def crowded_markets(draw):
    """Tiny markets in which most people share one long list, so that often none is popular."""
    doc = draw(markets())
    for person in doc["people"]:
        if draw(st.integers(0, 3)) < 3:
            doc["people"][person] = list(doc["items"])
    return doc
