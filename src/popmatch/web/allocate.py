"""The one button: a popular matching that places all who can be placed, or else the ways forward.

Every way first gets a short search, so that all can be shown at once. Those that are not proven
best are then searched again for longer, while the user reads. A lottery cannot be cut short, so on
a large market it is worked out only once the other ways are on the page.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from popmatch.api.check import Verdict
from popmatch.io.project.document import as_file
from popmatch.present.report.curve import Curve
from popmatch.results.allocation import Allocation
from popmatch.results.budget import BudgetCurve
from popmatch.web import events, wire
from popmatch.web.answer import send_answer
from popmatch.web.ways import Way, Ways
from popmatch.web.work import PREVIOUS, Answer, Work

FIRST_SECONDS = 1.0  # for each search
QUICK_LOTTERY = 5_000  # choices in all, up to which a lottery takes about as long as a search
_CURVE_SECONDS = 5.0
_SEARCHING_ON = "Ready to use. Still looking for better…"
_LOTS_TO_COME = "“Draw lots” is still being worked out. With this many choices, that takes longer."
_LONGER = 5  # each further search is so many times as long

# These settings of the single tasks would change the question.
_OWN: dict[str, Any] = {"objective": None, "budget": None, "place_most": None}


def allocate(work: Work) -> None:
    published = work.project.published
    if published and published.market == work.digest(work.reading.instance):
        send_answer(work, _as_published(work), published=True)
        return
    popular = work.answer("solve", **_OWN)
    placed = _allocation(popular).placed
    if popular.result.conflict or placed == np.count_nonzero(~work.reading.instance.silent):
        send_answer(work, popular)
        return
    most = _placing_most(work, FIRST_SECONDS)
    if placed == most.placed:
        send_answer(work, popular)
        return

    ways = [most] if placed is None else [most, Way("popular", popular, 0)]
    missing = []
    if objection := _objection_to_buying(work):
        missing.append(objection)
    elif bought := _buying(work, FIRST_SECONDS):
        ways.append(bought)
    else:
        missing.append("No extra seats were found that would help, within the caps that you set.")
    if work.previous is None:
        if len(work.reading.instance.market.lists.item) <= QUICK_LOTTERY:
            ways.append(_drawing(work))
        else:
            missing.append(_LOTS_TO_COME)
    _offer(work, ways, missing)


def _offer(work: Work, ways: list[Way], missing: list[str]) -> None:
    curve = None

    def show() -> None:
        html = events.html("ways.html", ways=Ways(ways, missing), curve=curve)
        work.send(wire.event("ways", html=html, offered=[way.key for way in ways]))

    show()
    work.send(wire.event("status", text=_SEARCHING_ON, lasting=True))
    recommended = Ways(ways, missing).recommended
    for way in sorted(ways, key=lambda way: way is not recommended):
        send_answer(work, way.answer, way.key)
    if _LOTS_TO_COME in missing:
        missing.remove(_LOTS_TO_COME)
        if not work.stop.is_set():
            ways.append(lots := _drawing(work))
            send_answer(work, lots.answer, lots.key)
        show()
    if any(way.kind == "buy" for way in ways) and (curve := _curve(work)):
        show()
    for attempt, seconds in enumerate(_longer_searches(work), 1):
        for place, way in enumerate(ways):
            if way.is_proven or work.stop.is_set():
                continue
            found = _SEARCHES[way.kind](work, seconds, attempt)
            if found and found.is_better_than(way):
                ways[place] = found
                send_answer(work, found.answer, found.key)
                show()


def _longer_searches(work: Work) -> Iterator[float]:
    """Yield ever longer times, which add up to the time limit."""
    left, seconds = work.time_limit, FIRST_SECONDS
    while left > 0 and not work.stop.is_set():
        seconds = min(seconds * _LONGER, left)
        left -= seconds
        yield seconds


def _placing_most(work: Work, seconds: float, attempt: int = 0) -> Way:
    answer = work.answer("closest", **_OWN | {"place_most": True, "time_limit": seconds})
    return Way("most", answer, _open_margin(work, answer), attempt)


def _buying(work: Work, seconds: float, attempt: int = 0) -> Way | None:
    """Place everyone if the caps allow it, and otherwise make a popular matching exist."""
    for task in ("perfect", "augment"):
        answer = work.answer(task, **_OWN, perfect=None, time_limit=seconds)
        way = Way("buy", answer, 0, attempt)
        before, after = work.reading.instance.market, way.result.instance.market
        if way.result.matching and (after.capacity > before.capacity).any():
            return way
    return None


def _drawing(work: Work) -> Way:
    answer = work.answer("lottery", place_most=True)
    return Way("lots", answer, _check(work, answer, place_most=True).margin)


_SEARCHES = {"most": _placing_most, "buy": _buying}


def _objection_to_buying(work: Work) -> str:
    instance = work.reading.instance
    if work.previous is not None:
        return (
            "Extra seats and drawing lots are not offered, since each would start afresh and "
            "ignore the published list. To add a seat yourself, see Items."
        )
    if instance.is_weighted or instance.market.has_minimums:
        return (
            "Extra seats are not offered, since popmatch cannot work out the cheapest under "
            "priorities or minimum sizes. To try a seat yourself, add it under Items."
        )
    return ""


def _open_margin(work: Work, answer: Answer) -> int | Decimal:
    return _check(work, answer, place_most=None).margin


def _check(work: Work, answer: Answer, place_most: bool | None) -> Verdict:
    result = _allocation(answer)
    assert result.assignment is not None
    assignment = as_file("allocation.json", result.assignment, result.filled)
    verdict = work.answer("check", assignment=assignment, place_most=place_most).result
    assert isinstance(verdict, Verdict)
    return verdict


def _as_published(work: Work) -> Answer:
    """Return the published list, judged by the question that it answered. Nothing has changed."""
    published = work.project.published
    assert published is not None
    terms = {
        PREVIOUS: published.earlier and as_file("earlier.json", published.earlier),
        "no_losers": published.no_losers,
        "place_most": published.place_most,
    }
    again = work.answer("lottery" if published.drawn else "solve", **_OWN | terms)
    if _allocation(again).assignment == published.assignment:
        return again  # it says more than a check does
    return work.answer("check", assignment=published.as_result(), **terms)


def _curve(work: Work) -> Curve | None:
    curve = work.answer("budget-curve", time_limit=_CURVE_SECONDS).result
    assert isinstance(curve, BudgetCurve)
    return Curve.of(curve) if len(curve.offers) > 1 else None


def _allocation(answer: Answer) -> Allocation:
    assert isinstance(answer.result, Allocation)
    return answer.result
