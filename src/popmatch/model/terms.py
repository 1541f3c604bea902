"""What one question adds to the market's own rules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from popmatch.model.previous import Previous

# What makes one popular matching better than another, in this order.
Goal: TypeAlias = Literal["placed", "moves", "cost"]


@dataclass(frozen=True, eq=False)
class Terms:
    place_most: bool = False
    previous: Previous | None = None
    no_losers: bool = False
    fill: bool = False
    seed: int | None = None

    # What posing the question has settled.
    cancelled: Sequence[int] = ()  # the optional items that do not run
    cancelled_best: bool = True  # it is proven that no other choice of them does better
    unpromised: Sequence[int] = ()  # under `no_losers`: whose item is no longer open to them

    @property
    def switches(self) -> list[str]:
        """The names of those that are on."""
        return [name for name in ("place_most", "no_losers", "fill") if getattr(self, name)]

    def as_text(self) -> "Terms":
        """Return the same terms with the labels of the items that have gone as strings."""
        if self.previous is None:
            return self
        gone = {a: str(item) for a, item in self.previous.gone.items()}
        return replace(self, previous=replace(self.previous, gone=gone))
