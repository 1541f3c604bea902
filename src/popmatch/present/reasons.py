"""Why a person has what they have, in words."""

from collections.abc import Hashable

from popmatch import words
from popmatch.core.lists import UNPLACED, Flags
from popmatch.model.instance import Instance
from popmatch.model.market import NO_GROUP
from popmatch.model.matching import Matching
from popmatch.model.problem import Problem

_MOST_CAUSES = 4


class Explainer:
    """Reads reasons off a matching, and off the contested pools where those are known."""

    def __init__(
        self, instance: Instance, matching: Matching | None, contested: Flags | None
    ) -> None:
        self._instance, self._seats = instance, None if matching is None else matching.seats
        self._market = market = Problem.of(instance, buying=True)
        self._shut = market.shut
        self._contested = contested
        first = "the best choice on offer" if self._shut.any() else "a first choice"
        self._holders = f"{'who was pinned, or ' * bool(instance.pinned)}for whom it was {first}"
        self._loads = None if matching is None else market.loads(matching.seats)

    def reason(self, person: int) -> str:
        instance = self._instance
        who, tiers = words.name(instance.people[person]), instance.tiers(person)
        if person in instance.pinned:
            pin = self._name(instance.pinned[person])
            return f"{who} is pinned to {pin}, and takes no part in the vote."
        if not tiers:
            return f"{who} chose nothing, and so is unplaced."
        if self._seats is None:
            return self._without_matching(who, tiers)
        lot = self._seats[person]
        rank = next((r for r, tier in enumerate(tiers) if lot in tier), len(tiers))
        if lot == UNPLACED:
            head = f"{who} is unplaced."
        else:
            which = "their" if len(tiers[rank]) == 1 else "tied for their"
            head = f"{who} has {self._name(lot)}, {which} {words.ordinal(rank + 1)} choice."
        missed: dict[tuple[str, str], list[Hashable]] = {}
        for item in (b for tier in tiers[:rank] for b in tier):
            missed.setdefault(self._cause(item), []).append(instance.items[item])
        causes = [
            f"{words.listing(items, most=4)} {one if len(items) == 1 else many}"
            for (one, many), items in missed.items()
        ]
        if len(causes) > _MOST_CAUSES:
            rest = sum(map(len, list(missed.values())[_MOST_CAUSES:]))
            causes[_MOST_CAUSES:] = [f"{rest:,} more went the same way"]
        return f"{head} {'; '.join(causes)}." if causes else head

    def _cause(self, item: int) -> tuple[str, str]:
        """Say why someone who wanted this item more did not get it: of one item, and of several."""
        assert self._loads is not None
        room, group = self._market.capacity, self._market.group[item]
        whole = self._instance.market.capacity
        if room[item] == 0:
            pinned = "is taken by pinned people", "are taken by pinned people"
            return pinned if whole[item] else ("has no seats", "have no seats")
        if self._loads[item] == room[item]:
            if self._contested is None:
                return "is full", "are full"
            why = f"contested: every seat went to someone {self._holders}"
            return f"is {why}", f"are {why}"
        if group != NO_GROUP and self._loads[group] == room[group]:
            why = f"under {self._name(group)}, whose limit of {whole[group]:,} is reached"
            if self._contested is not None and room[group]:
                why += f", each place by someone {self._holders}"
            return f"is {why}", f"are {why}"
        return "has a seat free", "have seats free"

    def _without_matching(self, who: str, tiers: list[list[int]]) -> str:
        if self._contested is None:
            return f"There is no matching, so {who} has nothing yet."
        stocked = [kept for tier in tiers if (kept := [b for b in tier if not self._shut[b]])]
        uncontested = ([b for b in tier if not self._contested[b]] for tier in stocked)
        fallback = next(filter(None, uncontested), [])
        top = stocked[0] if stocked and self._contested[stocked[0]].all() else []
        names = [self._instance.items[b] for b in top + fallback] + ["nothing"] * (not fallback)
        return f"To be popular, a matching would have to give {who} {words.listing(names, 'or')}."

    def _name(self, pool: int) -> str:
        return words.name(self._instance.label(pool))
