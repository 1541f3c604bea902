"""A result, arranged for the templates. Its words come from the result itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from popmatch import words
from popmatch.model.matching import Obstruction
from popmatch.present.allocation import AllocationPresenter, rank_bars
from popmatch.present.flags import as_flags
from popmatch.present.presenter import Presenter
from popmatch.present.report import charts
from popmatch.present.report.curve import Curve
from popmatch.present.report.decision import Decision
from popmatch.present.report.drawing import Drawing
from popmatch.present.report.excerpt import MOST_ROWS, Excerpt
from popmatch.present.report.pools import Pools
from popmatch.present.rules import rules_in_force
from popmatch.present.summary import Summary
from popmatch.results.allocation import Allocation
from popmatch.results.budget import BudgetCurve
from popmatch.results.comparison import Comparison
from popmatch.results.purchase import Purchase
from popmatch.results.result import Result
from popmatch.results.solution import Solution
from popmatch.results.table import Cell, Table

if TYPE_CHECKING:
    from popmatch.io.read.reading import Reading

_MOST_CHARTED = 100  # items
_PEOPLE_BYTES = 3_200_000  # with the other tables' budgets, a report stays under 5 MB
_SHOWN_ELSEWHERE = {"Summary", "Assignment", "People by item", "Changes", "Rules"}
_PLAIN_NAMES = {"pins": "fixed places", "exclusions": "bans", "weights": "priorities"}
_PLAIN_COLUMNS = {"rank": "choice", "pinned": "fixed", "filled": "spare seat"}
_DRAWN = {"Too many people", "Too few seats"}


@dataclass(frozen=True)
class View:
    decision: Decision
    summary: Summary
    rules: list[tuple[str, str]]
    edits: Sequence[str]
    changes: Excerpt | None
    curve: Curve | None
    table: Excerpt | None  # the summary's own, such as the shopping list
    drawing: Drawing | None
    figures: list[tuple[str, Cell]]
    rank_charts: list[tuple[str, Markup]]  # each with the method that it shows, if several
    demand_charts: list[Markup]
    charted: int
    items: int
    any_contested: bool
    has_prices: bool  # the rules call for more than a set of contested items
    any_bought: bool
    any_pinned: bool
    any_banned: bool
    people: Excerpt | None
    pools: list[Excerpt]
    tables: list[Excerpt]  # all the others
    reading: "Reading | None"
    warnings: Sequence[str]  # about the input
    cautions: Sequence[str]  # about the answer

    @staticmethod
    def of(presenter: Presenter[Result], reading: "Reading | None") -> "View":
        result = presenter.result
        summary, pools = presenter.summary(), Pools.of(result)
        demand = pools.demand(_MOST_CHARTED)
        drawing = None
        if isinstance(result, Solution) and isinstance(result.refutation, Obstruction):
            drawing = Drawing.of(result.instance, result.refutation)
        tables = presenter.tables()
        skipped = _SHOWN_ELSEWHERE | {summary.table.title if summary.table else ""}
        skipped |= _DRAWN if drawing and drawing.whole else set()
        return View(
            decision=Decision.of(presenter),
            summary=summary,
            rules=_rules(result),
            edits=reading.edits if reading else (),
            changes=Excerpt.of(summary.changes) if summary.changes else None,
            curve=Curve.of(result) if isinstance(result, BudgetCurve) and result.offers else None,
            table=Excerpt.of(_unpriced(summary.table, result)) if summary.table else None,
            drawing=drawing,
            figures=_figures(result, pools),
            rank_charts=rank_charts(presenter),
            demand_charts=charts.demand_charts(demand),
            charted=len(demand),
            items=len(result.instance.items),
            any_contested=any(item.contested for item in demand),
            has_prices=isinstance(result, Allocation) and "prices" in (result.certificate or {}),
            any_bought=any(item.bought for item in demand),
            any_pinned=bool(result.instance.pinned),
            any_banned=bool(result.instance.excluded),
            people=_people(presenter, tables[0]),
            pools=pools.tables(),
            tables=[Excerpt.of(table) for table in tables if table.title not in skipped],
            reading=reading,
            warnings=_warnings(result, reading),
            cautions=reading.shortfalls(pools.seats) if reading and pools.seats is not None else (),
        )


def rank_charts(presenter: Presenter[Result]) -> list[tuple[str, Markup]]:
    """Draw how many got each rank: once, or for each method of a comparison on one scale."""
    result = presenter.result
    if not isinstance(result, Comparison):
        bars = presenter.summary().bars
        if not bars and isinstance(presenter, AllocationPresenter):
            bars = presenter.bars()
        return [("", charts.rank_chart(bars))] if bars else []
    methods = {
        score.method.capitalize(): rank_bars(
            np.bincount(found.ranks, minlength=1), len(result.instance.pinned)
        )
        for score, found in zip(result.scores, result.matchings, strict=True)
    }
    most = max((count for bars in methods.values() for _, count in bars), default=0)
    return [(method, charts.rank_chart(bars, most)) for method, bars in methods.items() if bars]


def _unpriced(table: Table, result: Result) -> Table:
    """Show no prices in a shopping list where none were given."""
    if not isinstance(result, Purchase) or result.instance.has_costs:
        return table
    return Table(table.title, {name: table.columns[name] for name in ("item", "how many")})


def _figures(result: Result, pools: Pools) -> list[tuple[str, Cell]]:
    market = result.instance.market
    figures: list[tuple[str, Cell]] = [
        ("People", market.people),
        ("Items", market.items),
        ("Seats", sum(market.capacity[: market.items].tolist())),
    ]
    if isinstance(result, Allocation) and result.matching is not None:
        ranked = result.matching.ranks[result.matching.ranks > 0]
        figures += [("Placed", result.matching.placed + len(result.filled))]
        figures += [("Mean rank", float(ranked.mean()))] if len(ranked) else []
    if contested := int(pools.contested[: market.items].sum()):
        figures.append(("Contested items", contested))
    return figures


def _people(presenter: Presenter[Result], first: Table) -> Excerpt | None:
    """Return each person's lot with its reason, where the result has reasons to give."""
    result = presenter.result
    if not isinstance(presenter, AllocationPresenter) or not isinstance(result, Allocation):
        return None
    if result.seats is None:
        if isinstance(result, Purchase) or result.conflict:  # there is nothing to say of anyone
            return None
        first = Table("People", {"person": result.instance.texts[0]})
    rows = ((*row, presenter.plain_reason(a)) for a, row in enumerate(first.rows(MOST_ROWS)))
    header = [_PLAIN_COLUMNS.get(name, name) for name in first.columns]
    return Excerpt.of_rows("People", [*header, "why"], rows, len(first), _PEOPLE_BYTES)


def _rules(result: Result) -> list[tuple[str, str]]:
    """Return what bound the answer, from the seats to the lot."""
    instance, terms = result.instance, result.terms
    market = instance.market
    seats = words.count(sum(market.capacity[: market.items].tolist()), "seat")
    rules = [("seats", f"{seats} in {words.count(market.items, 'item')}, at most one to a person")]
    if instance.groups:
        rules.append(("limits", f"{words.count(len(instance.groups), 'group')} with a limit"))
    rules += rules_in_force(instance, terms)
    if terms.previous is not None:
        rules.append(("changes", "counted from the list that was published"))
    if terms.fill:
        rules.append(("spare seats", "given last, to whoever had none"))
    if terms.seed is not None:
        rules.append(("ties", f"settled by lot, with the seed {terms.seed}"))
    return [(_PLAIN_NAMES.get(name, name).capitalize(), text) for name, text in rules]


def _warnings(result: Result, reading: "Reading | None") -> Sequence[str]:
    if reading is None:
        return result.instance.warnings
    return [warning.text(as_flags) for warning in reading.warnings]
