"""Popularity under rules, from its definition, by enumeration. Shares no code with popmatch.

A market is the instance JSON form. `terms` are the keywords `place_most`, `previous` and
`no_losers`. Optional items are not chosen here: `cancelling` makes one choice of them firm.
"""

import copy
import itertools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import oracle
from hypothesis import strategies as st


def weight(doc, person):
    return Fraction(str(doc.get("weights", {}).get(person, 1)))


def pools(doc, matching):
    """Each item and group: its record, its load and its capacity."""
    items, groups = oracle.loads(doc, matching)
    for name, item in doc["items"].items():
        yield item, items[name], item["copies"]
    for name, group in doc.get("groups", {}).items():
        yield group, groups[name], group["limit"]


def keeps_the_market(doc, matching):
    banned = doc.get("exclusions", {})
    return all(item not in banned.get(p, ()) for p, item in matching.items()) and all(
        record.get("minimum", 0) <= load <= most for record, load, most in pools(doc, matching)
    )


def is_open(doc, person, item):
    """Whether the person is not excluded, and the pins leave the item a seat."""
    is_excluded = item in doc.get("exclusions", {}).get(person, ())
    return not is_excluded and oracle.fits(doc, {**doc.get("pins", {}), person: item})


def promises(doc, previous):
    """The worst rank that each person with a promise may hold."""
    found = {}
    for person in oracle.voters(doc):
        item, ranks = previous.get(person), oracle.ranks(doc, person)
        if item in ranks and is_open(doc, person, item):
            found[person] = ranks[item]
    return found


def allowed(doc, place_most=False, previous=None, no_losers=False, promised=None):
    """Every matching that keeps the rules. `promised` overrides the promises of `previous`."""
    if promised is None:
        promised = promises(doc, previous) if no_losers else {}
    ranks = {person: oracle.ranks(doc, person) for person in promised}
    found = [
        m
        for m in oracle.assignments(doc)
        if all(ranks[p].get(m[p], oracle.UNRANKED) <= worst for p, worst in promised.items())
        and keeps_the_market(doc, m)
    ]
    most = max(map(oracle.placed, found), default=0)
    return [m for m in found if oracle.placed(m) == most] if place_most else found


def margins(doc, matchings):
    """The margin of each of these matchings against the others, in weight."""
    weights = [weight(doc, person) for person in oracle.voters(doc)]
    scale = int(np.lcm.reduce([1, *(w.denominator for w in weights)]))
    whole, table = (
        np.array([int(w * scale) for w in weights], int),
        oracle.standings(doc, matchings),
    )
    return [Fraction(int((np.sign(row - table) @ whole).max()), scale) for row in table]


def popular(doc, **terms):
    matchings = allowed(doc, **terms)
    return [m for m, margin in zip(matchings, margins(doc, matchings), strict=True) if margin == 0]


def cost(doc, matching):
    own = doc.get("pair_costs", {})
    seats = [(person, item) for person, item in matching.items() if item is not None]
    return sum(Decimal(str(own.get(p, {}).get(b, doc["items"][b]["cost"]))) for p, b in seats)


def moved(doc, matching, previous):
    held = {p: item for p, item in (previous or {}).items() if p in matching and item is not None}
    return sum(matching[p] != item for p, item in held.items())


def merit(doc, matching, previous=None):
    """Less is better: the unplaced, then moves, then cost, then total rank."""
    return (
        -oracle.placed(matching),
        moved(doc, matching, previous),
        cost(doc, matching),
        oracle.total_rank(doc, matching),
    )


def cancelling(doc, cancelled):
    """The market in which these items have no seats, and every other minimum is firm."""
    firm = copy.deepcopy(doc)
    for name, item in firm["items"].items():
        item.pop("optional", None)
        if name in cancelled:
            item |= {"copies": 0, "minimum": 0}
    return firm


def still_cancelled(doc, previous):
    """What a previous allocation left idle; `None` if what it ran now falls short of a minimum."""
    optional, idle = ways_to_cancel(doc)[-1], set()
    for name in optional:
        holders = [p for p in oracle.voters(doc) if previous.get(p) == name]
        staying = sum(name in oracle.ranks(doc, p) and is_open(doc, p, name) for p in holders)
        if not staying:
            idle.add(name)
        elif staying < doc["items"][name]["minimum"]:
            return None
    return idle


def ways_to_cancel(doc):
    pinned = set(doc.get("pins", {}).values())
    optional = [
        name
        for name, item in doc["items"].items()
        if item.get("optional") and item.get("minimum") and name not in pinned
    ]
    return [
        set(some) for n in range(len(optional) + 1) for some in itertools.combinations(optional, n)
    ]


def proves(doc, matching, certificate, place_most=False, previous=None, no_losers=False):
    """Whether the prices of a certificate show the matching to be popular."""
    price = {name: certificate["prices"].get(name, 0) for name in doc["items"]}
    price[None] = certificate["unplaced_price"]
    of_group = certificate["group_prices"]
    duals = [price[b] - of_group.get(item.get("group"), 0) for b, item in doc["items"].items()]
    duals += [of_group.get(name, 0) for name in doc.get("groups", {})]
    pinned = [load for _, load, _ in pools(doc, doc.get("pins", {}))]
    for dual, pins, (record, load, most) in zip(duals, pinned, pools(doc, matching), strict=True):
        if (dual > 0 and load < most) or (dual < 0 and load > max(record.get("minimum", 0), pins)):
            return False
    if (price[None] > 0 and not place_most) or (price[None] < 0 and None in matching.values()):
        return False
    weights = [weight(doc, person) for person in doc["people"]]
    scale = int(np.lcm.reduce([w.denominator for w in weights]))
    unit = Fraction(int(np.gcd.reduce([int(w * scale) for w in weights])), scale)
    promised = promises(doc, previous) if no_losers else {}
    for person in oracle.voters(doc):
        ranks, held = {**oracle.ranks(doc, person), None: oracle.UNRANKED}, matching[person]
        for item, rank in ranks.items():
            is_option = rank <= promised.get(person, oracle.UNRANKED) and is_open(doc, person, item)
            vote = int(np.sign(ranks[held] - rank))
            if is_option and price[item] - price[held] < vote * weight(doc, person) / unit:
                return False
    return True


@st.composite
def markets(draw, minimums=True, optional=False):
    """Tiny markets, with each rule about half the time."""
    doc = draw(st.one_of(oracle.markets(), oracle.crowded_markets())) | {"format": 2}
    people, items = st.sampled_from(list(doc["people"])), st.sampled_from(list(doc["items"]))
    if draw(st.booleans()):
        doc["weights"] = draw(st.dictionaries(people, st.sampled_from([2, 3, 1.5, 7]), min_size=1))
    if draw(st.integers(0, 2)) == 2:
        pairs = draw(st.lists(st.tuples(people, items), min_size=1, max_size=3, unique=True))
        for person, item in pairs:
            if doc.get("pins", {}).get(person) != item:
                doc.setdefault("exclusions", {}).setdefault(person, []).append(item)
    if draw(st.integers(0, 3)) == 3:
        own = st.dictionaries(items, st.sampled_from([0, 4, 9, 0.5]), min_size=1)
        doc["pair_costs"] = draw(st.dictionaries(people, own, min_size=1))
    if optional or (minimums and draw(st.booleans())):
        for item in doc["items"].values():
            if optional:
                item["copies"] += draw(st.integers(0, 2))
                item["optional"] = draw(st.integers(0, 3)) < 3
            if item.get("optional") or draw(st.booleans()):
                item["minimum"] = item["copies"] - draw(st.integers(0, item["copies"]))
        for group in doc.get("groups", {}).values():
            if draw(st.integers(0, 2)) == 2:
                group["minimum"] = draw(st.integers(0, group["limit"]))
    return doc


@st.composite
def questions(draw, previous=True, **rules):
    """A market, and the terms of a question about it. People and items may have come or gone."""
    doc, terms = draw(markets(**rules)), {"place_most": draw(st.booleans())}
    if previous and draw(st.booleans()):
        earlier = dict(draw(st.sampled_from(oracle.matchings(doc))))
        if draw(st.integers(0, 2)) == 2:
            earlier[draw(st.sampled_from([*earlier, "leaver"]))] = draw(
                st.sampled_from([*doc["items"], "gone"])
            )
        if draw(st.integers(0, 3)) == 3:
            del earlier[draw(st.sampled_from(list(earlier)))]
        terms |= {"previous": earlier, "no_losers": draw(st.booleans())}
    return doc, terms
