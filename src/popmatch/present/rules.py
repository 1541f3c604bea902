"""The rules that were in force, and what they mean for an answer."""

from collections.abc import Iterator, Sequence

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED
from popmatch.errors import Blank
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.model.terms import Terms
from popmatch.present.summary import Step
from popmatch.results.table import Coded, Table

# The terms that each command takes. A step that would drop a binding one is not offered.
TERMS_TAKEN = {
    "solve": ("place_most", "previous", "no_losers", "fill"),
    "closest": ("place_most", "previous", "no_losers", "fill"),
    "check": ("place_most", "previous", "no_losers", "fill"),
    "lottery": ("place_most", "fill"),
    "compare": ("place_most",),
    "augment": ("fill",),
}
_PURCHASES = ("augment", "build", "budget-curve")


def rules_in_force(instance: Instance, terms: Terms) -> list[tuple[str, str]]:
    """Return each rule's name, and what it comes to in this market."""
    market, rules = instance.market, []
    if instance.pinned:
        rules.append(("pins", f"{words.people(len(instance.pinned))} fixed to an item"))
    if instance.excluded:
        rules.append(("exclusions", f"{words.count(len(instance.excluded), 'pair')} not allowed"))
    if instance.is_weighted:
        least, most = (instance.votes(int(w)) for w in (market.weight.min(), market.weight.max()))
        span = f"{least:,}" if least == most else f"from {least:,} to {most:,}"
        rules.append(("weights", f"a vote counts {span} times"))
    if market.has_minimums:
        rules.append(("minimums", _minimums(instance)))
    if instance.priced_pairs:
        pairs = words.count(len(instance.priced_pairs), "pair")
        rules.append(("pair costs", f"set for {pairs} of person and item"))
    if terms.place_most:
        rules.append(("place the most", "as many are placed as the other rules allow"))
    if terms.no_losers:
        rules.append(("no losers", _no_losers(instance, terms)))
    return rules


def _no_losers(instance: Instance, terms: Terms) -> str:
    assert terms.previous is not None
    held = terms.previous.seats
    repinned = [a for a, item in instance.pinned.items() if held[a] not in (item, UNPLACED)]
    exempt = sorted({*terms.unpromised, *terms.previous.gone, *repinned})
    promise = "nobody does worse than in the previous allocation"
    if not exempt:
        return promise
    return f"{promise}, but no promise covers {words.listing([instance.people[a] for a in exempt])}"


def rivals(instance: Instance, terms: Terms) -> str:
    """Name the matchings that take part in a vote, as in "no … beats it"."""
    is_limited = instance.excluded or instance.market.has_minimums or instance.pinned
    if is_limited or terms.no_losers:
        return "matching that keeps the rules"
    return "matching that places as many" if terms.place_most else "matching"


def rule_facts(instance: Instance, terms: Terms, matching: Matching | None) -> Iterator[str]:
    """Yield what a reader must know of the rules, to take a verdict rightly."""
    if rules := rules_in_force(instance, terms):
        yield f"Rules in force: {'; '.join(f'{name} ({detail})' for name, detail in rules)}."
    if instance.pinned:
        yield "This holds given the pins: pinned people keep their seats, and do not vote."
    if terms.place_most and matching is not None:
        yield "No more can be placed. A matching that places fewer may win a vote against this one."
    if instance.optional.any():
        yield _cancelled(instance, terms)
    if matching is not None and matching.spare is not None:
        yield _spare(matching)


def carried_on(steps: Sequence[Step], instance: Instance, terms: Terms) -> list[Step]:
    """Put the terms of this question into the steps that follow it, so that none is lost."""
    given: dict[str, object] = dict.fromkeys(terms.switches, True)
    if terms.previous is not None:
        given["previous"] = Blank("FILE")
    has_no_purchase = instance.market.has_weights or instance.market.has_minimums
    kept = []
    for command, settings, purpose in steps:
        taken = {name: given[name] for name in TERMS_TAKEN.get(command, ()) if name in given}
        if command in _PURCHASES and (has_no_purchase or instance.is_weighted):
            continue
        if terms.place_most and command == "augment":
            settings, purpose = {**settings, "perfect": True}, PLACE_EVERYONE.purpose
        if "no_losers" in taken or not terms.no_losers:
            kept.append(Step(command, {**taken, **settings}, purpose))
    return kept


PLACE_EVERYONE = Step("augment", {"perfect": True}, "To buy the cheapest seats that place everyone")


def rules_table(instance: Instance, terms: Terms) -> Table:
    return Table.of_rows("Rules", ("rule", "in this market"), rules_in_force(instance, terms))


def cancelled_table(instance: Instance, terms: Terms, matching: Matching | None) -> Table:
    """Return a row for each person who listed a cancelled item, or one if nobody did."""
    (people, items, _), lists = instance.texts, instance.market.lists
    wishes = lists.where(np.isin(lists.item, terms.cancelled))
    unwanted = np.setdiff1d(terms.cancelled, wishes.item).astype(np.int32)
    nobody = np.full(len(unwanted), -1)
    item, person = np.append(wishes.item, unwanted), np.append(wishes.owner, nobody)
    rank = np.append(wishes.rank - 1, nobody)
    order = np.lexsort((rank, item))
    seats = np.full(len(people), UNPLACED) if matching is None else matching.published
    return Table(
        "Cancelled",
        {
            "item": Coded(items, item[order]),
            "minimum": instance.market.minimum[item[order]],
            "wanted by": Coded(people, person[order]),
            "as choice": Coded(range(1, rank.max(initial=0) + 2), rank[order]),
            "who now has": Coded(items, np.append(seats, UNPLACED)[person[order]]),
        },
    )


def _minimums(instance: Instance) -> str:
    market = instance.market
    items, groups = (np.count_nonzero(part) for part in np.split(market.minimum, [market.items]))
    counts = [words.count(int(n), kind) for n, kind in ((items, "item"), (groups, "group")) if n]
    optional = np.count_nonzero(instance.optional & (market.minimum[: market.items] > 0))
    may_cancel = f", of which {optional:,} may be cancelled" if optional else ""
    return f"on {' and '.join(counts)}{may_cancel}"


def _cancelled(instance: Instance, terms: Terms) -> str:
    if not terms.cancelled:
        return "Nothing is cancelled. Matchings that cancel something take no part in the vote."
    fans = instance.market.loads(instance.market.lists.item)
    named = [
        f"{words.name(instance.items[b])} (listed by {fans[b]:,})" for b in terms.cancelled[:5]
    ]
    text = (
        f"Cancelled: {words.joined(named, len(terms.cancelled))}. That was settled before the "
        "vote, and the answer holds for that choice alone."
    )
    return text if terms.cancelled_best else f"{text} Time ran out before it was proven the best."


def _spare(matching: Matching) -> str:
    assert matching.spare is not None
    filled = int(np.count_nonzero(matching.spare != UNPLACED))
    left = int(np.count_nonzero(matching.published == UNPLACED))
    still = f" For {words.people(left)}, no spare seat is open." if left else ""
    if not filled:
        return f"Nobody has a spare seat.{still}"
    return (
        f"{words.people(filled)} also {'has' if filled == 1 else 'have'} a spare seat that they "
        "did not choose. The verdict and the figures cover the chosen seats only, and count "
        f"them as unplaced.{still}"
    )
