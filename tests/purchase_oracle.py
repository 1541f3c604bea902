"""Purchases by enumeration, on the instance JSON form. Shares no code with popmatch."""

import copy
from decimal import Decimal

import numpy as np
import oracle
from hypothesis import strategies as st

TABLES = (("items", "copies", "max_copies"), ("groups", "limit", "max_limit"))


def emptied(doc):
    items = {name: entry | {"copies": 0} for name, entry in doc["items"].items()}
    return doc | {"items": items}


def enlarged(doc, matching):
    """The market with just enough bought for a matching, and the bill; None past a cap."""
    doc, bill = copy.deepcopy(doc), 0
    for (table, capacity, cap), loads in zip(TABLES, oracle.loads(doc, matching), strict=True):
        for name, entry in doc.get(table, {}).items():
            if loads[name] > entry.get(cap, loads[name]):
                return None
            bill += max(loads[name] - entry[capacity], 0) * Decimal(str(entry["cost"]))
            entry[capacity] = max(loads[name], entry[capacity])
    return doc, bill


def without_exclusions(doc):
    """The same market, with each excluded pair struck from its list."""
    people = {}
    for person, tiers in doc["people"].items():
        barred = doc.get("exclusions", {}).get(person, [])
        tiers = [[tier] if isinstance(tier, str) else tier for tier in tiers]
        tiers = [[item for item in tier if item not in barred] for tier in tiers]
        people[person] = [tier for tier in tiers if tier]
    return doc | {"people": people, "exclusions": {}}


def popular_purchases(doc, wanted=lambda matching: True):
    """Yield each wanted matching that is popular once its seats are bought, cheapest first."""
    plans = [(m, plan) for m in oracle.assignments(doc) if (plan := enlarged(doc, m))]
    rivals = {}  # many matchings share one purchase
    for matching, (bigger, bill) in sorted(plans, key=lambda pair: pair[1][1]):
        if not wanted(matching):
            continue
        if (key := repr(bigger)) not in rivals:
            rivals[key] = oracle.standings(doc, oracle.matchings(bigger))
        if np.sign(oracle.standings(doc, [matching]) - rivals[key]).sum(axis=1).max() == 0:
            yield bill, matching


def cheapest(doc, place_all):
    def wanted(matching):
        return not place_all or all(matching[p] or not doc["people"][p] for p in matching)

    return next((bill for bill, _ in popular_purchases(doc, wanted)), None)


def curve(doc):
    """The pairs of cost and number placed that no purchase betters."""
    most = {}

    def places_more(matching):
        return oracle.placed(matching) > max(most.values(), default=-1)

    for bill, matching in popular_purchases(without_exclusions(doc), places_more):
        most[bill] = oracle.placed(matching)
    return list(most.items())


@st.composite
def markets(draw):
    """Tiny markets with caps, and at times exclusions and pair costs."""
    doc = draw(oracle.markets(people=5, caps=True)) | {"format": 2}
    people, items = st.sampled_from(list(doc["people"])), st.sampled_from(list(doc["items"]))
    for person, item in draw(st.lists(st.tuples(people, items), max_size=2, unique=True)):
        if doc.get("pins", {}).get(person) != item:
            doc.setdefault("exclusions", {}).setdefault(person, []).append(item)
    if draw(st.booleans()):
        doc["pair_costs"] = {draw(people): {draw(items): draw(st.sampled_from([0, 9, 0.5]))}}
    return doc
