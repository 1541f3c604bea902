"""The budget curve, laid out as a staircase. Each position is a percentage of the chart."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from popmatch import words
from popmatch.results.budget import BudgetCurve

_LABEL_WIDTH = 12  # the least distance between two labelled steps


class Step(NamedTuple):
    cost: Decimal
    placed: int
    x: float
    y: float  # from the top
    is_labelled: bool
    is_proven: bool

    @property
    def text(self) -> str:
        doubt = "" if self.is_proven else ", not proven best"
        return f"{words.amount(self.cost)} places {words.people(self.placed)}{doubt}"


@dataclass(frozen=True)
class Curve:
    steps: list[Step]
    has_costs: bool  # if not, each seat counts 1

    @staticmethod
    def of(result: BudgetCurve) -> "Curve":
        """Lay out a curve that has at least one point."""
        points = [(p.cost, p.placed, p.status == "optimal") for p in result.points]
        (cheapest, fewest, _), (dearest, most, _) = points[0], points[-1]
        steps: list[Step] = []
        labelled = -float(_LABEL_WIDTH)
        for cost, placed, is_proven in points:
            x = float(100 * (cost - cheapest) / (dearest - cheapest)) if dearest > cheapest else 50
            y = 100 * (most - placed) / (most - fewest) if most > fewest else 50
            has_room = labelled + _LABEL_WIDTH <= x <= 100 - _LABEL_WIDTH or cost == dearest
            labelled = x if has_room else labelled
            steps.append(Step(cost, placed, round(x, 2), round(y, 2), has_room, is_proven))
        return Curve(steps, result.instance.has_costs)

    @property
    def path(self) -> str:
        """The staircase in SVG: a budget buys no more until it reaches the next step."""
        first, *rest = self.steps
        return f"M{first.x} {first.y}" + "".join(f"H{step.x}V{step.y}" for step in rest)
