"""A result, arranged for the templates. Its words come from the result itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from markupsafe import Markup

from popmatch.model.matching import Obstruction
from popmatch.present.allocation import AllocationPresenter, rank_bars
from popmatch.present.flags import as_flags
from popmatch.present.presenter import Presenter
from popmatch.present.report import charts
from popmatch.present.report.drawing import Drawing
from popmatch.present.report.excerpt import MOST_ROWS, Excerpt
from popmatch.present.report.pools import Pools
from popmatch.present.summary import Summary
from popmatch.results.allocation import Allocation
from popmatch.results.comparison import Comparison
from popmatch.results.purchase import Purchase
from popmatch.results.result import Result
from popmatch.results.solution import Solution
from popmatch.results.table import Cell, Table

if TYPE_CHECKING:
    from popmatch.io.read.reading import Reading

_MOST_CHARTED = 100  # items
_PEOPLE_BYTES = 3_200_000  # with the other tables' budgets, a report stays under 5 MB
_SHOWN_ELSEWHERE = {"Summary", "Assignment", "People by item"}
_DRAWN = {"Too many people", "Too few seats"}


@dataclass(frozen=True)
class View:
    summary: Summary
    table: Excerpt | None  # the summary's own, such as the shopping list
    drawing: Drawing | None
    figures: list[tuple[str, Cell]]
    rank_charts: list[tuple[str, Markup]]  # each with the method that it shows, if several
    demand_charts: list[Markup]
    charted: int
    items: int
    any_contested: bool
    any_bought: bool
    tables: list[Excerpt]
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
            summary=summary,
            table=Excerpt.of(summary.table) if summary.table else None,
            drawing=drawing,
            figures=_figures(result, pools),
            rank_charts=rank_charts(presenter),
            demand_charts=charts.demand_charts(demand),
            charted=len(demand),
            items=len(result.instance.items),
            any_contested=any(item.contested for item in demand),
            any_bought=any(item.bought for item in demand),
            tables=[
                *_people(presenter, tables[0]),
                *pools.tables(),
                *(Excerpt.of(table) for table in tables if table.title not in skipped),
            ],
            reading=reading,
            warnings=[w.text(as_flags) for w in reading.warnings]
            if reading
            else result.instance.warnings,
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


def _figures(result: Result, pools: Pools) -> list[tuple[str, Cell]]:
    market = result.instance.market
    figures: list[tuple[str, Cell]] = [
        ("People", market.people),
        ("Items", market.items),
        ("Seats", sum(market.capacity[: market.items].tolist())),
    ]
    if isinstance(result, Allocation) and result.matching is not None:
        ranked = result.matching.ranks[result.matching.ranks > 0]
        figures += [("Placed", result.placed)]
        figures += [("Mean rank", float(ranked.mean()))] if len(ranked) else []
    if contested := int(pools.contested[: market.items].sum()):
        figures.append(("Contested items", contested))
    return figures


def _people(presenter: Presenter[Result], first: Table) -> list[Excerpt]:
    """Return each person's lot with its reason, where the result has reasons to give."""
    result = presenter.result
    if not isinstance(result, Allocation):
        return []
    if result.seats is None:
        if isinstance(result, Purchase):  # no plan was found, so there is nothing to say of anyone
            return []
        first = Table("People", {"person": result.instance.texts[0]})
    rows = ((*row, presenter.reason(a)) for a, row in enumerate(first.rows(MOST_ROWS)))
    return [Excerpt.of_rows("People", [*first.columns, "why"], rows, len(first), _PEOPLE_BYTES)]
