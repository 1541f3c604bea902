"""The result of `draw`."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from popmatch.results.result import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Draw(Result):
    """Its `instance` has only the names: a published lottery holds nobody's ranking."""

    seed: int
    hash: str  # the digits of the seed's hash that make the ticket
    ticket: float
    number: int  # of the draw in the published list, from 1
    among: int  # how many draws are in that list
    assignment: dict[Hashable, Hashable | None]
    filled: list[Hashable]

    keys = ("seed", "hash", "ticket", "number", "placed", "assignment")

    @property
    def format(self) -> int:
        return 2 if self.filled else 1

    @property
    def placed(self) -> int:
        return sum(item is not None for item in self.assignment.values()) - len(self.filled)

    def to_dict(self) -> dict[str, Any]:
        pairs = self.assignment.items()
        record = {key: getattr(self, key) for key in ("format", *self.keys)}
        record["assignment"] = {str(a): None if b is None else str(b) for a, b in pairs}
        return record | {"filled": [*map(str, self.filled)]} if self.filled else record
