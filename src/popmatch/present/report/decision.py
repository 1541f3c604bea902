"""What was decided, in words for someone who has never heard of a popular matching."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED, Ints
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.present.changes import changes_headline
from popmatch.present.presenter import Presenter
from popmatch.present.summary import Outcome
from popmatch.results.allocation import Allocation
from popmatch.results.closest import Closest
from popmatch.results.lottery import Lottery
from popmatch.results.purchase import Purchase
from popmatch.results.result import Result
from popmatch.results.verdict import Verdict

_MOST_NAMED = 6


@dataclass(frozen=True)
class Decision:
    outcome: Outcome
    headline: str
    sentences: Sequence[str]
    is_plain: bool  # if not, these are the summary's own words

    @staticmethod
    def of(presenter: Presenter[Result]) -> "Decision":
        """A result that hands out no seats of its own is left to its summary."""
        result = presenter.result
        if isinstance(result, Allocation) and result.matching and not isinstance(result, Verdict):
            return Decision.to_adopt(result)
        summary = presenter.summary()
        return Decision(summary.outcome, summary.verdict, summary.facts, is_plain=False)

    @staticmethod
    def to_adopt(result: Allocation) -> "Decision":
        assert result.matching is not None
        instance, matching = result.instance, result.matching
        headline = _placed(matching)
        sentences = [" ".join(_who_got_what(instance, matching)), *_bought(result)]
        if result.terms.previous is not None:
            sentences[0] = f"{headline} {sentences[0]}"
            headline = changes_headline(result.terms, matching)
        if result.cancelled:
            sentences.append(f"Cancelled: {words.listing(result.cancelled, most=_MOST_NAMED)}.")
        sentences.append(" ".join([_standing(result), *_conditions(result)]))
        if result.terms.seed is not None and not isinstance(result, Lottery):
            sentences.append(
                f"Equal claims were settled by lot, with the seed {result.terms.seed}. Another "
                "seed may give some people other places."
            )
        return Decision("yes", headline, list(filter(None, sentences)), True)


def purchase_in_words(result: Purchase) -> str:
    """Return "3 extra seats and 1 more place under a group's limit"."""
    assert result.extra is not None
    seats, places = (int(x.sum()) for x in np.split(result.extra, [len(result.instance.items)]))
    parts = []
    if seats:
        parts.append(words.count(seats, "seat" if result.task == "build" else "extra seat"))
    if places:
        parts.append(
            words.count(
                places, "more place under a group’s limit", "more places under group limits"
            )
        )
    return " and ".join(parts)


def _placed(matching: Matching) -> str:
    people = len(matching.seats)
    placed = int(np.count_nonzero(matching.published != UNPLACED))
    if placed == people > 1:
        return f"All {people:,} people have a place."
    return f"{placed:,} of {words.people(people)} {_have(placed)} a place."


def _who_got_what(instance: Instance, matching: Matching) -> Iterator[str]:
    ranks, has_none = matching.ranks, matching.published == UNPLACED
    first = int(np.count_nonzero(ranks == 1))
    top_three = int(np.count_nonzero((ranks >= 1) & (ranks <= 3)))
    if top_three:
        more = f", and {top_three:,} one of their first three" if top_three > first else ""
        yield f"{first:,} {_have(first)} their first choice{more}."
    if matching.spare is not None and (spare := int(np.count_nonzero(matching.spare != UNPLACED))):
        yield f"{spare:,} {_have(spare)} a spare seat that they did not choose."
    if len(left_out := np.flatnonzero(has_none & ~instance.silent)):
        yield f"Left without a place: {_named(instance, left_out)}."
    if len(silent := np.flatnonzero(has_none & instance.silent)):
        yield f"Chose nothing, and so without a place: {_named(instance, silent)}."


def _bought(result: Allocation) -> Iterator[str]:
    if not isinstance(result, Purchase) or not (what := purchase_in_words(result)):
        return
    assert result.cost is not None
    cost = f", at a cost of {words.amount(result.cost)}" if result.instance.has_costs else ""
    proof = "" if result.status == "optimal" else " It is not proven that less would not do."
    yield f"This needs {what}{cost}.{proof}"


def _standing(result: Allocation) -> str:
    """Say how the allocation would fare in a vote, and against which others."""
    others = f"allocation{_proviso(result)}"
    if isinstance(result, Lottery):
        return (
            f"It was drawn by lot, with the seed {result.seed}, from chances that no {others} "
            f"would beat in a vote, on average. A single draw may lose a vote."
        )
    if not isinstance(result, Closest | Verdict) or not result.margin:
        return f"If everyone voted, no other {others} would beat this one. That is proven."
    loss = f"This one loses to its strongest rival by {votes(result.margin)}"
    if isinstance(result, Verdict):
        return f"If everyone voted, some other {others} would beat it. {loss}."
    least = "the fewest possible"
    if result.status != "optimal":
        least = "the fewest that the search found"
    if not result.lower_bound:
        return f"If everyone voted, some other {others} would beat it. {loss}, {least}."
    return f"If everyone voted, every {others} would lose to some other. {loss}, {least}."


def _conditions(result: Allocation) -> Iterator[str]:
    """Yield what the vote takes as settled, or counts otherwise than a reader would expect."""
    if result.instance.is_weighted:
        yield "Each vote counts by the person’s priority."
    if result.instance.pinned:
        yield "This holds given the fixed places: the people who have them do not vote."
    if result.instance.optional.any():
        yield "What runs and what is cancelled was settled before the vote."
    if result.filled:
        yield "Spare seats were given after the vote, which counts those people as having no place."


def votes(margin: object) -> str:
    return f"{margin:,} {'vote' if margin == 1 else 'votes'}"


def _proviso(result: Allocation) -> str:
    instance, conditions = result.instance, []
    if result.terms.place_most:
        conditions.append("places as many")
    if instance.excluded or instance.market.has_minimums:
        conditions.append("keeps the rules")
    if result.terms.no_losers:
        conditions.append("leaves nobody worse off than before")
    return f" that {words.joined(conditions, len(conditions))}" if conditions else ""


def _named(instance: Instance, people: Ints) -> str:
    names = [words.name(instance.people[a]) for a in people[:_MOST_NAMED].tolist()]
    return words.joined(names, len(people))


def _have(number: int) -> str:
    return "has" if number == 1 else "have"
