"""The result of `closest`."""

from dataclasses import dataclass
from decimal import Decimal

from popmatch.results.allocation import Allocation
from popmatch.results.result import Status


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Closest(Allocation):
    margin: int | Decimal | None  # exact: the net votes of this matching's best rival
    lower_bound: int | Decimal | None  # it is proven that no allowed matching has a smaller margin

    keys = ("status", "margin", "lower_bound", "placed", "total_rank", "assignment", "certificate")

    @property
    def status(self) -> Status:
        if self.matching is None:
            return "infeasible"
        return "optimal" if self.margin == self.lower_bound else "feasible"
