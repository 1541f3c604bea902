"""Every sentence of a reason is read back, and held against enumeration."""

import copy
import re
from collections import Counter
from functools import cached_property, partial

import oracle
import pytest
import rules_oracle
from hypothesis import given, settings
from hypothesis import strategies as st

import popmatch as pm

ITEMS = r"((?:b\d(?:, | and | or )?)+)"
GIVEN = r"(?:After the cancellations, |With the seats that were added, )?"
CLAIMS = {}


def claim(pattern):
    def register(test):
        CLAIMS[test.__name__] = re.compile(pattern, re.IGNORECASE), test
        return test

    return register


class World:
    """A result, and all that enumeration knows of its market."""

    def __init__(self, result, terms, merit=None):
        self.result, self.terms = result, terms
        self.stated = result.instance.to_dict()
        self.doc = rules_oracle.cancelling(self.stated, result.cancelled)
        self.given = {p: None if p in result.filled else b for p, b in result.assignment.items()}
        self.merit = merit or (lambda m: rules_oracle.merit(self.doc, m, terms.get("previous")))
        self.promised = {}
        if terms.get("no_losers"):
            self.promised = rules_oracle.promises(self.stated, terms["previous"])
        self.is_complete = not (
            terms.get("place_most")
            or self.promised
            or any(r.get("minimum") for r, _, _ in rules_oracle.pools(self.doc, {}))
        )

    @cached_property
    def allowed(self):
        return rules_oracle.allowed(self.doc, self.terms.get("place_most"), promised=self.promised)

    @cached_property
    def margins(self):
        return rules_oracle.margins(self.doc, self.allowed)

    @cached_property
    def popular(self):
        return [m for m, margin in zip(self.allowed, self.margins, strict=True) if margin == 0]

    @cached_property
    def peers(self):
        """The popular matchings, or beside a closest one, those that lose by no more."""
        if not isinstance(self.result, pm.Closest):
            return self.popular
        pairs = zip(self.allowed, self.margins, strict=True)
        return [m for m, margin in pairs if margin <= self.margins[self.allowed.index(self.given)]]

    def giving(self, item, matchings=None):
        return [m for m in (self.peers if matchings is None else matchings) if m[self.who] == item]

    def calls_its_peers(self, name):
        return ("popular" in name) == (self.peers == self.popular)

    def rank(self, person, item):
        return oracle.ranks(self.doc, person).get(item, oracle.UNRANKED)

    def members(self, pool):
        return [b for b, record in self.doc["items"].items() if pool in (b, record.get("group"))]

    def capacity(self, pool):
        groups = self.doc.get("groups", {})
        return groups[pool]["limit"] if pool in groups else self.doc["items"][pool]["copies"]

    def load(self, pool, matching):
        return sum(item in self.members(pool) for item in matching.values())

    @property
    def holders(self):
        """Of the pool that was last said to be full."""
        return [p for p in oracle.voters(self.doc) if self.given[p] in self.members(self.pool)]

    def has_a_seat_for_them(self, item):
        return oracle.fits(self.doc, self.given | {self.who: item})


def each(items):
    return re.findall(r"b\d", items)


def how_many(share, seats):
    return seats if share in ("The", "Every") else 1 if share == "One" else int(share.split()[-1])


@claim(r"a\d has (b\d), (tied for )?their (\d)\w\w choice")
def holds(w, item, tied, rank):
    tier = [b for b, r in oracle.ranks(w.doc, w.who).items() if r == int(rank)]
    return w.given[w.who] == item and item in tier and bool(tied) == (len(tier) > 1)


@claim(r"a\d (?:is unplaced|has (b\d), a spare seat that they did not choose)(: no choice of .*)?")
def holds_no_choice(w, spare, silent):
    is_silent = not w.doc["people"][w.who]
    return (w.given[w.who], w.result.assignment[w.who], is_silent) == (None, spare, bool(silent))


@claim(r"a\d is pinned to (b\d), and takes no part in the vote")
def pinned(w, item):
    return w.doc["pins"][w.who] == item


@claim(r"This has not changed")
def unchanged(w):
    return w.terms["previous"][w.who] == w.result.assignment[w.who]


@claim(r"This is a change: they had (no seat|\w+)(, which is no longer offered)?")
def changed(w, item, gone):
    before = w.terms["previous"][w.who]
    is_gone = before is not None and before not in w.doc["items"]
    return (before or "no seat", is_gone) == (item, bool(gone)) and not unchanged(w)


@claim(r"They were not in the earlier allocation")
def new(w):
    return w.who not in w.terms["previous"]


@claim(r"It is no longer an option for them, so no promise covers it")
def lapsed(w):
    return w.terms["no_losers"] and w.who not in w.promised


@claim(r"It is not among their choices, so no promise covers it")
def never_chosen(w):
    return lapsed(w) and w.terms["previous"][w.who] not in oracle.ranks(w.stated, w.who)


@claim(rf"They are excluded from {ITEMS}")
def excluded(w, items):
    return set(each(items)) <= set(w.doc["exclusions"][w.who])


@claim(rf"{ITEMS} (?:is|are) cancelled, as \w+ could only run with a minimum number of people")
def cancelled(w, items):
    return all(b in w.result.cancelled and w.stated["items"][b]["minimum"] for b in each(items))


@claim(rf"{ITEMS} ha(?:s|ve) no seats(?:, and none were bought)?")
def no_seats(w, items):
    return all(w.stated["items"][b]["copies"] == 0 for b in each(items))


@claim(rf"{ITEMS} (?:is|are) filled by people fixed there in advance")
def filled_by_pins(w, items):
    return all(0 < w.load(b, w.doc["pins"]) == w.capacity(b) for b in each(items))


@claim(rf"{ITEMS} comes? under (g\d), whose limit is (0|taken up by people fixed .*)")
def group_shut(w, items, group, state):
    pins = w.load(group, w.doc.get("pins", {}))
    is_inside = set(each(items)) <= set(w.members(group))
    return is_inside and w.capacity(group) == pins and (pins == 0) == (state == "0")


FIGURES = (
    r"(?:: (?:(\d) people (?:put it first|had a first choice there), for|there (?:is|are)) "
    r"(\d) (?:seat|place)s?( not fixed in advance)?)?(?:(?:, and|:) (?:the|each) \w+ went to (.*))?"
)


def has_figures(w, pool, fans, seats, pins, holders):
    w.pool, banned, seats = pool, w.doc.get("exclusions", {}), seats or w.capacity(pool)
    firsts = [
        p
        for p in oracle.voters(w.doc)
        if any(w.rank(p, b) == 1 and b not in banned.get(p, ()) for b in w.members(pool))
    ]
    worst = max(w.rank(p, w.given[p]) for p in w.holders)
    return (
        w.load(pool, w.given) == w.capacity(pool)
        and (len(w.holders), len(w.holders) < w.capacity(pool)) == (int(seats), bool(pins))
        and (fans is None or int(fans) == len(firsts))
        and (holders is None or worst == int([*re.findall(r"\d", holders), 1][0]))
    )


@claim(rf"(b\d), their (\d)\w\w choice, is full{FIGURES}")
def item_full(w, item, rank, *figures):
    return w.rank(w.who, item) == int(rank) and has_figures(w, item, *figures)


@claim(rf"{ITEMS} comes? under (g\d), whose limit of (\d) \w+ is reached{FIGURES}")
def group_full(w, items, group, limit, *figures):
    return (
        int(limit) == w.capacity(group)
        and all(b in w.members(group) and not w.has_a_seat_for_them(b) for b in each(items))
        and has_figures(w, group, *figures)
    )


@claim(rf"{ITEMS} (?:is|are) full too(, or under a limit that is reached)?")
def also_full(w, items, or_group):
    return all(
        not w.has_a_seat_for_them(b) and (or_group or w.load(b, w.given) == w.capacity(b))
        for b in each(items)
    )


SHARE = r"(The|Every|One|Each of \d) (?:seat|place)s?"


@claim(rf"{SHARE} went to someone with a higher priority than theirs")
def outweighed(w, share):
    own = rules_oracle.weight(w.doc, w.who)
    heavier = sum(rules_oracle.weight(w.doc, p) > own for p in w.holders)
    return heavier == how_many(share, len(w.holders))


@claim(rf"{SHARE} stayed with someone who had been promised it")
def kept(w, share):
    stayed = sum(p in w.promised and w.terms["previous"][p] == w.given[p] for p in w.holders)
    return stayed == how_many(share, len(w.holders))


@claim(rf"{ITEMS} (?:has a seat|have seats) free")
def free(w, items):
    return all(w.given | {w.who: b} in w.allowed or w.terms.get("place_most") for b in each(items))


@claim(rf"{ITEMS} .* free, but without them (\w\d) would be below the minimum of (\d)")
def needed(w, items, pool, minimum):
    record = (w.doc["items"] | w.doc.get("groups", {}))[pool]
    return record["minimum"] == int(minimum) and all(
        w.has_a_seat_for_them(b) and w.load(pool, w.given | {w.who: b}) < int(minimum)
        for b in each(items)
    )


ONLY_BY = rf"{GIVEN}giving them {ITEMS}(?:, within the other rules,)? would mean "


def eased(w, rule):
    """The matchings that keep every rule but this one."""
    doc = copy.deepcopy(w.doc)
    if rule == "minimums":
        for record, _, _ in rules_oracle.pools(doc, {}):
            record["minimum"] = 0
    found = rules_oracle.allowed(doc, promised={} if rule == "promises" else w.promised)
    least = oracle.placed(w.given) if w.terms.get("place_most") and rule != "most" else 0
    return [m for m in found if oracle.placed(m) >= least]


def is_barred_by(w, items, rule):
    return all(not w.giving(b, w.allowed) and w.giving(b, eased(w, rule)) for b in each(items))


@claim(ONLY_BY + "falling short of a minimum number of people somewhere")
def barred_by_minimums(w, items):
    return is_barred_by(w, items, "minimums")


@claim(ONLY_BY + "leaving someone worse off than was promised")
def barred_by_promises(w, items):
    return is_barred_by(w, items, "promises")


@claim(ONLY_BY + "placing fewer people in all")
def barred_by_placing_most(w, items):
    return is_barred_by(w, items, "most")


@claim(ONLY_BY + "breaking more than one of the rules")
def barred_by_several(w, items):
    rules = "minimums", "promises", "most"
    return not any(w.giving(b, eased(w, rule)) for b in each(items) for rule in rules)


@claim(rf"{GIVEN}no popular matching exists: however seats are given, some other way wins a vote")
def none_popular(w):
    return not w.popular


@claim(rf"{GIVEN}no popular matching exists, and this is the closest to one that was found")
def closest_found(w):
    return not w.popular and isinstance(w.result, pm.Closest)


@claim(rf"{GIVEN}no popular matching gives them {ITEMS}")
def never(w, items):
    return w.popular and not any(map(w.giving, each(items)))


PEER = "(popular matching|matching that comes as close)"


@claim(rf"The (.*) that were found(?: to come as close)? do not give them {ITEMS}, though .*")
def unknown(w, peers, items):
    is_open = not (w.is_complete and w.popular)
    return is_open and w.calls_its_peers(peers) and all(w.giving(b, w.allowed) for b in each(items))


@claim(rf"An equally good {PEER} gives them {ITEMS}(?:: the (.*) decided)?")
def equal(w, peer, items, decider):
    expected = "order of the rows" if w.result.terms.seed is None else "lot"
    return (
        w.given in w.peers
        and w.calls_its_peers(peer)
        and decider == (None if isinstance(w.result, pm.Verdict) else expected)
        and all(w.merit(w.given) in map(w.merit, w.giving(b)) for b in each(items))
    )


@claim(rf"A better {PEER} gives them {ITEMS}")
def better(w, peer, items):
    return w.calls_its_peers(peer) and all(
        min(map(w.merit, w.giving(b))) < w.merit(w.given) for b in each(items)
    )


@claim(rf"Some {PEER} gives them {ITEMS}")
def some_popular(w, peer, items):
    return w.calls_its_peers(peer) and all(map(w.giving, each(items)))


def falls_behind(w, merit, peer, items):
    """Where not all were found, one such matching will do. Otherwise it must be their best."""
    own, found = w.merit(w.given), "found" in peer
    for item in each(items):
        merits = sorted(map(w.merit, w.giving(item)))
        candidates = merits if found else merits[:1]
        if not any(m[:merit] == own[:merit] and m[merit] > own[merit] for m in candidates):
            return False
    return w.calls_its_peers(peer)


BEHIND = rf"Of (all .*|the .* found.*), the best that gives them {ITEMS} "


@claim(BEHIND + "places fewer people than this one")
def places_fewer(w, *said):
    return falls_behind(w, 0, *said)


@claim(BEHIND + "moves more people than this one")
def moves_more(w, *said):
    return falls_behind(w, 1, *said)


@claim(BEHIND + "costs more than this one")
def costs_more(w, *said):
    return falls_behind(w, 2, *said)


@claim(BEHIND + "(leaves people with lower|grants fewer top|does worse for) .* than this one")
def ranks_worse(w, peer, items, how):
    opening = {"rank-maximal": "grants", "fair": "does"}.get(
        getattr(w.result, "tie_break", ""), "leaves"
    )
    return how.startswith(opening) and falls_behind(w, 3, peer, items)


@claim(rf"Their chance of {ITEMS} was (.*)%, and the draw decided")
def had_a_chance(w, items, percent):
    chance = sum(w.result.chances[w.who][b] for b in each(items))
    return 0 < chance < 1 and float(percent) == pytest.approx(100 * chance, rel=0.01)


@claim(rf"The lottery gave them no chance of {ITEMS}")
def had_no_chance(w, items):
    draws = [draw["assignment"] for draw in w.result.draws]
    return not any(w.giving(b, draws) for b in each(items))


AIM = (
    "The aim is an allocation that no other within the rules would beat in a vote of everyone "
    "taking part. "
)
PLAIN_WORDS = {
    AIM: "",
    "o allocation meets that aim, and this is the closest": (
        "o popular matching exists, and this is the closest to one"
    ),
    "o allocation meets that aim": (
        "o popular matching exists: however seats are given, some other way wins a vote"
    ),
    "allocations that were found to meet that aim": "popular matchings that were found",
    "allocation(s?) that meets? that aim": r"popular matching\1",
    "allocation(s? that)": r"matching\1",
    "has not been given a seat": "is unplaced",
    r"has (b\d), which was fixed in advance": r"is pinned to \1, and takes no part in the vote",
}


def in_our_terms(plain):
    """Plain words must make the very claims that are checked."""
    for pattern, term in PLAIN_WORDS.items():
        plain = re.sub(pattern, term, plain)
    return plain


def read_back(world, seen):
    """Check each sentence of each reason, and that every better item is answered for."""
    result = world.result
    for number, person in enumerate(world.doc["people"]):
        world.who, reason = person, result.explain(person).split("In this draw, ")[-1]
        if reason.startswith("The chances of"):
            continue
        for sentence in reason.removesuffix(".").split(". "):
            matches = [
                (name, test, found)
                for name, (pattern, test) in CLAIMS.items()
                if (found := pattern.fullmatch(sentence))
            ]
            assert len(matches) == 1, sentence
            [(name, test, found)] = matches
            assert test(world, *found.groups()), sentence
            seen[name] += 1
        letter, plain = result.presenter.letter(number), result.presenter.plain_reason(number)
        assert in_our_terms(plain.split("In this draw, ")[-1]) == reason
        assert not re.search("popular|matching|pinned|unplaced|item|group|could have", letter)
        assert letter.startswith("You ") and not re.search(r"\ba\d\b|\b[Tt]he(y|m|irs?)\b", letter)
        if person not in world.doc.get("pins", {}):
            own = world.rank(person, world.given[person])
            missed = {b for b, rank in oracle.ranks(world.doc, person).items() if rank < own}
            assert ("that aim" in letter) == (AIM in letter)
            assert missed <= set(each(reason)) and each(letter) == each(reason)
    assert tells_of_row_order(world)


def tells_of_row_order(w):
    """The count is exact where every popular matching is known, and otherwise never too high."""
    said = re.search(r"equally good answers for (\d)", " ".join(str(w.result).split()))
    if w.result.terms.seed is not None or isinstance(w.result, pm.Verdict | pm.Lottery):
        return not said
    equals = [m for m in w.peers if w.merit(m) == w.merit(w.given)]
    undecided = sum(any(m[p] != item for m in equals) for p, item in w.given.items())
    count = int(said[1]) if said else 0
    return count == undecided if w.is_complete and w.popular else count <= undecided


def sentences_of(strategy, world_of):
    """Return how often each kind of sentence was met, and found true."""
    seen = Counter()

    @settings(max_examples=settings().max_examples * 2 // 5)
    @given(strategy, st.randoms(use_true_random=True))
    def run(question, random):
        doc, terms = question
        if world := world_of(pm.Instance.from_dict(doc), terms, random):
            read_back(world, seen)

    run()
    return set(seen)


def solved(market, terms, random):
    objective = random.choice(["max-size", "max-size", "min-cost"])
    tie_break = random.choice(["rank", "rank", "none", "rank-maximal", "fair"])
    seed, fill = random.choice([None, 1]), random.random() < 0.3
    try:
        result = pm.solve(
            market, objective=objective, tie_break=tie_break, seed=seed, fill=fill, **terms
        )
    except pm.InputError:  # the previous allocation seems to be from another market
        return None
    if result.assignment is None:
        return None

    def merit(matching):
        unplaced, moves, cost, total = rules_oracle.merit(
            world.doc, matching, terms.get("previous")
        )
        ranks = Counter(world.rank(p, matching[p]) for p in oracle.voters(world.doc))
        ties = {
            "rank": total,
            "none": 0,
            "rank-maximal": [-ranks[r] for r in (1, 2, 3, 4)],
            "fair": [ranks[r] for r in (oracle.UNRANKED, 4, 3, 2, 1)],
        }
        return unplaced if objective == "max-size" else 0, moves, cost, ties[tie_break]

    world = World(result, terms, merit)
    return world


def checked(market, terms, random):
    doc = market.to_dict()
    matchings = rules_oracle.popular(doc, **terms) if random.random() < 0.5 else []
    matchings = matchings or rules_oracle.allowed(doc, **terms)
    try:
        return matchings and World(pm.check(market, random.choice(matchings), **terms), terms)
    except pm.InputError:  # as above
        return None


def plain_questions(**rules):
    markets = st.one_of(oracle.markets(**rules), oracle.crowded_markets())
    return st.tuples(markets, st.just({}))


def test_the_reasons_of_solve_are_true_under_every_rule():
    seen = sentences_of(rules_oracle.questions(), solved)
    seen |= sentences_of(st.tuples(rules_oracle.markets(minimums=False), st.just({})), solved)
    assert seen >= {"never", "equal", "outweighed", "kept", "excluded", "group_full", "unknown"}


def test_the_reasons_are_true_after_cancelling():
    assert "cancelled" in sentences_of(rules_oracle.questions(optional=True), solved)


def any_questions(**rules):
    return st.one_of(plain_questions(), rules_oracle.questions(**rules))


def test_the_reasons_of_check_are_true():
    seen = sentences_of(plain_questions(), checked)
    seen |= sentences_of(rules_oracle.questions(), checked)
    assert seen >= {"free", "some_popular", "none_popular", "barred_by_placing_most", "kept"}


@pytest.mark.parametrize("optional", [False, True])
def test_the_reasons_of_closest_are_true(optional):
    def closest(market, terms, random):
        try:
            seed, fill = random.choice([None, 1]), random.random() < 0.3
            result = pm.closest(market, seed=seed, fill=fill, **terms)
        except pm.InputError:  # the previous allocation seems to be from another market
            return None
        return result.assignment and World(result, terms)

    seen = sentences_of(any_questions(optional=optional), closest)
    assert seen >= {"closest_found", "never", "equal", "unknown"}


@pytest.mark.parametrize("optional", [False, True])
def test_the_reasons_of_a_draw_are_true(optional):
    def drawn(market, terms, random):
        result = pm.lottery(market, seed=1, fill=random.random() < 0.3, **terms)
        return result.assignment and World(result, terms)

    seen = sentences_of(any_questions(previous=False, optional=optional), drawn)
    assert seen >= {"had_a_chance", "had_no_chance"}


def test_the_reasons_of_a_purchase_are_true():
    def bought(market, terms, random):
        buy = random.choice(
            [
                pm.build,
                partial(pm.augment, fill=random.random() < 0.3),
                partial(pm.augment, perfect=True),
                partial(pm.augment, budget=3),
            ]
        )
        result = buy(market, seed=random.choice([None, 1]))
        return result.assignment and World(result, terms)

    def unweighted(doc):
        return {key: value for key, value in doc.items() if key != "weights"}, {}

    questions = plain_questions(caps=True) | rules_oracle.markets(minimums=False).map(unweighted)
    assert sentences_of(questions, bought) >= {"no_seats", "never", "equal", "excluded"}


def numbered(*lists):
    """People a0, a1, … whose lists are written as digits: "01" is b0 and then b1."""
    return {f"a{a}": [f"b{b}" for b in wishes] for a, wishes in enumerate(lists)}


def group(items, limit, **more):
    return {"g0": {"items": [f"b{b}" for b in items], "limit": limit, **more}}


PUBLISHED = {"a0": "b0", "a1": "b1"}
RARE = {
    "places_fewer": (numbered("01", "0"), {}, {}),
    "costs_more": (numbered("01", "02"), {"costs": {"b1": 5}}, {}),
    "ranks_worse": (numbered("012", "03", "1"), {"exclusions": {"a0": ["b1"]}}, {}),
    "moves_more": (numbered("01", "01"), {}, {"previous": PUBLISHED}),
    "barred_by_promises": (numbered("01", "01"), {}, {"previous": PUBLISHED, "no_losers": True}),
    "barred_by_placing_most": (numbered("01", "0"), {}, {"place_most": True}),
    "barred_by_minimums": (numbered("01", "2"), {"minimums": {"b1": 1}}, {}),
    "needed": (numbered("01", "2"), {"groups": group("1", 1, minimum=1)}, {}),
    "barred_by_several": (
        numbered("0", "01"),
        {},
        {"previous": PUBLISHED, "no_losers": True, "place_most": True},
    ),
    "also_full": (numbered("0", "1", "2", "3", "01234"), {"weights": {"a4": 0.5}}, {}),
    "filled_by_pins": (numbered("0", "01"), {"pins": {"a0": "b0"}}, {}),
    "group_shut": (numbered("0", "12"), {"pins": {"a0": "b0"}, "groups": group("01", 1)}, {}),
    "lapsed": (
        numbered("02", "1"),
        {"exclusions": {"a0": ["b0"]}},
        {"previous": PUBLISHED, "no_losers": True},
    ),
    "new": (numbered("0", "1", "2"), {}, {"previous": PUBLISHED}),
    "changed": (numbered("0", "2"), {}, {"previous": PUBLISHED}),
    "holds_no_choice": (numbered("0", "0", ""), {"copies": {"b1": 2}}, {"fill": True}),
}


@pytest.mark.parametrize("kind", RARE)
def test_each_rule_has_its_sentence(kind):
    lists, rules, terms = RARE[kind]
    seen = Counter()
    read_back(World(pm.solve(pm.Instance(lists, **rules), **terms), terms), seen)
    assert kind in seen


def test_a_popular_matching_need_not_be_the_best():
    seen = Counter()
    read_back(World(pm.check(pm.Instance(numbered("01", "0")), {"a0": "b0"}), {}), seen)
    assert "better" in seen


def test_the_complaint_is_answered():
    market = pm.Instance(
        {name: ["Dune", "Emma"] for name in "ABCDE"}, copies={"Dune": 3, "Emma": 9}
    )
    result = pm.solve(market, seed=1)
    loser = list(result.assignment.values()).index("Emma")
    assert result.presenter.letter(loser) == (
        "You have Emma, your 2nd choice. Dune, your 1st choice, is full: 5 people put it first, "
        "for 3 seats, and each seat went to one of those people. The aim is an allocation that no "
        "other within the rules would beat in a vote of everyone taking part. An equally good "
        "allocation that meets that aim gives you Dune: the lot decided."
    )


def test_where_none_is_popular_the_reason_says_what_one_would_need():
    result = pm.solve(pm.Instance(numbered("012", "012", "012")))
    assert result.explain("a0") == "To be popular, a matching would have to give a0 b0 or b1."
