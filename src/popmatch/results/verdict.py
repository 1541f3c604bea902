"""The result of `check`."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from popmatch.core.lists import Ids
from popmatch.results.allocation import Allocation
from popmatch.results.result import labelled


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Verdict(Allocation):
    """Whether a matching is popular: with a certificate, or with the rival that wins by most."""

    rival_seats: Ids | None
    votes: tuple[int | Decimal, int | Decimal]  # in weight: for the rival, and against it
    factor: int | Fraction | None  # the most votes that any rival wins for each that it loses

    keys = ("popular", "margin", "placed", "total_rank", "assignment", "certificate", "rival")

    @property
    def margin(self) -> int | Decimal:
        margin = self.votes[0] - self.votes[1]
        return int(margin) if margin == int(margin) else margin

    @property
    def popular(self) -> bool:
        return self.margin == 0

    def __bool__(self) -> bool:
        return self.popular

    @cached_property
    def rival(self) -> dict[Hashable, Hashable | None] | None:
        return None if self.rival_seats is None else labelled(self.instance, self.rival_seats)

    def to_dict(self) -> dict[str, Any]:
        factor = float(self.factor) if isinstance(self.factor, Fraction) else self.factor
        return super().to_dict() | {"factor": factor}  # null here means infinite
