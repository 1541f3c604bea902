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

_MOST_NAMED = 4  # on a card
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
            return f"Find {purchase_in_words(self.result)}: {_where(self.result)}."
        if self.kind == "most":
            return (
                "Add nothing, place all who can be placed, and lose a vote by as few as possible."
            )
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
                    f"A rival that may leave more people out wins by {votes(self.open_margin)}."
                )
            if not self.is_proven:
                notes.append("Not proven the fewest. More tools has the search’s time limit.")
        elif isinstance(result, Purchase):
            notes.append("Proven cheapest." if self.is_proven else "Less may be enough.")
        elif self.kind == "lots":
            notes.append("These are the figures of the draw. On average, the chances lose by 0.")
        if result.cancelled:
            notes.append(f"Cancels {words.listing(result.cancelled, most=_MOST_NAMED)}.")
        if result.filled:
            notes.append(f"{len(result.filled):,} more get a spare seat.")
        return " ".join(notes)


@dataclass(frozen=True)
class Ways:
    offered: Sequence[Way]  # placing the most is always the first
    missing: Sequence[str]  # why a way is not offered, or not yet

    @property
    def headline(self) -> str:
        count = {1: "one way", 2: "two ways", 3: "three ways", 4: "four ways"}[len(self.offered)]
        return f"There {'is' if len(self.offered) == 1 else 'are'} {count} forward."

    @property
    def situation(self) -> str:
        most, popular = self.offered[0], self._find("popular")
        silent = int(np.count_nonzero(most.result.instance.silent))
        choosers = len(most.result.instance.people) - silent
        room = "all" if most.placed >= choosers else f"{most.placed:,} of the"
        who = f"{choosers:,} people" + (
            f" who chose something ({silent:,} did not)" if silent else ""
        )
        if popular is None:
            snag = "however they are shared out, some other way would win a vote"
        else:
            snag = f"an allocation that no other beats in a vote places only {popular.placed:,}"
        return f"There is room for {room} {who}, in what they chose. But {snag}."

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
        reason = (
            "No way places more. Of those that place as many and need no extra seats, it loses a "
            f"vote by the fewest: {best.margin:,}."
        )
        if buy := self._find("buy"):
            return f"{reason} To lose no vote at all, choose “{buy.title}”."
        return reason

    def _find(self, kind: Kind) -> Way | None:
        return next((way for way in self.offered if way.kind == kind), None)


def _where(result: Purchase) -> str:
    """Return "2 in Dune, 1 for Dr Kay and 3 elsewhere", the largest first."""
    parts = [(n, f"{n:,} in {words.name(b)}") for b, n in (result.extra_copies or {}).items()]
    parts += [(n, f"{n:,} for {words.name(g)}") for g, n in (result.extra_limits or {}).items()]
    parts.sort(key=lambda part: -part[0])
    texts = [text for _, text in parts[:_MOST_NAMED]]
    if rest := sum(n for n, _ in parts[_MOST_NAMED:]):
        texts.append(f"{rest:,} elsewhere")
    return words.joined(texts, len(texts))
