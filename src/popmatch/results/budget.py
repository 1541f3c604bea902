"""The result of `budget_curve`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, NamedTuple

from popmatch.model.figures import plain
from popmatch.model.instance import Instance
from popmatch.results.purchase import Bought
from popmatch.results.result import Result, Status


class Offer(NamedTuple):
    """A point of the curve, in the instance's numbers and units."""

    cost: int
    placed: int
    is_proven: bool
    bought: Bought


@dataclass(frozen=True)
class Point:
    """A point of the curve, with the user's labels."""

    cost: Decimal
    placed: int
    status: Literal["optimal", "feasible"]
    extra_copies: dict[Hashable, int]
    extra_limits: dict[Hashable, int]

    @staticmethod
    def of(offer: Offer, instance: Instance) -> "Point":
        return Point(
            instance.money(offer.cost),
            offer.placed,
            "optimal" if offer.is_proven else "feasible",
            offer.bought.copies(instance),
            offer.bought.limits(instance),
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BudgetCurve(Result):
    """The purchases that no other betters in both cost and people placed, cheapest first."""

    status: Status
    offers: Sequence[Offer]

    keys = ("status",)

    @cached_property
    def points(self) -> list[Point]:
        return [Point.of(offer, self.instance) for offer in self.offers]

    def to_dict(self) -> dict[str, Any]:
        as_text = self.instance.as_text()
        points = [Point.of(offer, as_text) for offer in self.offers]
        records = [vars(point) | {"cost": plain(point.cost)} for point in points]
        return super().to_dict() | {"points": records}
