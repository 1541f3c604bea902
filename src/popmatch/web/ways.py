"""The ways forward, in words and figures, and the one that is recommended."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

import numpy as np

from popmatch import words
from popmatch.present.report.decision import purchase_in_words, votes
from popmatch.results.allocation import Allocation
from popmatch.results.closest import Closest
from popmatch.results.purchase import Purchase
from popmatch.web.work import Answer

Kind: TypeAlias = Literal["most", "popular", "buy", "lots"]

_TITLES: dict[Kind, str] = {
    "most": "Place the most",
    "popular": "Leave some out",
    "buy": "Add seats",
    "lots": "Draw lots",
}


@dataclass(frozen=True)
class Way:
    kind: Kind
    answer: Answer
    open_margin: int | Decimal  # against every allocation, however few it places
    attempt: int = 0

    @property
    def key(self) -> str:
        return f"{self.kind} {self.attempt}"

    @property
    def title(self) -> str:
        return _TITLES[self.kind]

    @property
    def result(self) -> Allocation:
        assert isinstance(self.answer.result, Allocation)
        return self.answer.result

    @property
    def placed(self) -> int:
        return self.result.placed or 0

    @property
    def margin(self) -> int | Decimal:
        return (self.result.margin or 0) if isinstance(self.result, Closest) else self.open_margin

    @property
    def cost(self) -> Decimal:
        return (self.result.cost if isinstance(self.result, Purchase) else None) or Decimal(0)

    @property
    def is_proven(self) -> bool:
        """Whether a longer search could find nothing better."""
        return not isinstance(self.result, Closest | Purchase) or self.result.status == "optimal"

    def is_better_than(self, other: "Way") -> bool:
        mine, theirs = ((x.cost, x.margin, not x.is_proven) for x in (self, other))
        return mine < theirs

    @property
    def about(self) -> str:
        if isinstance(self.result, Purchase):
            return f"Find {purchase_in_words(self.result)}. Then no other allocation beats it."
        if self.kind == "most":
            return "Use the seats that you have, for as many people as they can take."
        if self.kind == "popular":
            return "Place fewer, so that no other allocation at all beats it in a vote."
        return "Give everyone chances that no allocation beats on average, and draw from them."

    @property
    def figures(self) -> list[tuple[str, str]]:
        result, instance = self.result, self.result.instance
        assert result.matching is not None
        cost = (
            words.amount(self.cost) if instance.has_costs else words.count(int(self.cost), "seat")
        )
        figures = [
            ("Placed", f"{self.placed:,} of {len(instance.people):,}"),
            ("First choices", f"{np.count_nonzero(result.matching.ranks == 1):,}"),
            ("Extra cost", cost if self.cost else "none"),
            ("Loses a vote by", f"{self.margin:,}"),
        ]
        if result.moved is not None:
            figures.append(("Moved", f"{result.moved:,}"))
        return figures

    @property
    def note(self) -> str:
        result, notes = self.result, []
        if isinstance(result, Closest):
            if self.open_margin != self.margin:
                notes.append(
                    "That is against those that place as many. One that leaves people out "
                    f"beats it by {votes(self.open_margin)}."
                )
            if not self.is_proven:
                notes.append("A longer search may find one that loses by fewer.")
        elif isinstance(result, Purchase):
            notes.append("Proven cheapest." if self.is_proven else "Less may be enough.")
        elif self.kind == "lots":
            notes.append("These are the figures of the draw. On average, the chances lose by 0.")
        if result.filled:
            notes.append(f"{len(result.filled):,} more get a spare seat.")
        return " ".join(notes)


@dataclass(frozen=True)
class Ways:
    offered: Sequence[Way]  # placing the most is always the first
    missing: Sequence[str]  # why a way is not offered

    @property
    def headline(self) -> str:
        count = {1: "one way", 2: "two ways", 3: "three ways", 4: "four ways"}[len(self.offered)]
        return f"There {'is' if len(self.offered) == 1 else 'are'} {count} forward."

    @property
    def situation(self) -> str:
        most, popular = self.offered[0], self._find("popular")
        people = len(most.result.instance.people)
        room = f"all {people:,}" if most.placed == people else f"{most.placed:,} of the {people:,}"
        if popular is None:
            snag = "however they are shared out, some other way would win a vote"
        else:
            snag = f"an allocation that no other beats in a vote places only {popular.placed:,}"
        return f"The seats can take {room} people in something that they chose. But {snag}."

    @property
    def recommended(self) -> Way:
        """Placing people comes first, then spending nothing, and then the vote."""
        return min(self.offered, key=lambda way: (-way.placed, way.cost, way.margin))

    @property
    def reason(self) -> str:
        best, most = self.recommended, self.offered[0]
        if best.kind == "buy" and best.placed > most.placed:
            return (
                f"It is the only way to place {words.people(best.placed - most.placed)} more. "
                f"If that is out of reach, choose “{most.title}”."
            )
        if best.kind == "buy":
            return "The seats cost nothing, and no other allocation beats the result."
        if best.margin == 0:
            return (
                "It places the most, needs no extra seats, and none that places as many beats it."
            )
        return (
            "It places as many as can be placed, needs no extra seats, and loses a vote by only "
            f"{best.margin:,}."
        )

    def _find(self, kind: Kind) -> Way | None:
        return next((way for way in self.offered if way.kind == kind), None)
