"""Why a person has what they have, in words."""

from popmatch import words
from popmatch.core.lists import Flags, Ids
from popmatch.core.market import NO_GROUP, UNPLACED
from popmatch.model.instance import Instance
from popmatch.model.pins import voters, without_pins

_MOST_NAMED = 3


class Explainer:
    """Reads reasons off a matching, and off the contested pools where those are known."""

    def __init__(self, instance: Instance, seats: Ids | None, full: Flags | None) -> None:
        self._instance, self._seats, self._full = instance, seats, full
        self._market = market = voters(instance, "cap")
        self._shut = market.shut
        self._contested = None if full is None else market.reach(full)
        self._loads = None if seats is None else market.loads(without_pins(instance, seats))

    def reason(self, person: int) -> str:
        instance = self._instance
        who, tiers = words.name(instance.people[person]), instance.tiers(person)
        if person in instance.pinned:
            item = self._name(instance.pinned[person])
            return f"{who} is pinned to {item}, and takes no part in the vote."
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
        missed = [b for tier in tiers[:rank] for b in tier]
        causes = [self._cause(b) for b in missed[:_MOST_NAMED]]
        if len(missed) > _MOST_NAMED:
            causes.append(self._rest(missed[_MOST_NAMED:]))
        return f"{head} {'; '.join(causes)}." if causes else head

    def _cause(self, item: int) -> str:
        """Say why someone who wanted this item more than their lot did not get it."""
        assert self._loads is not None
        market, name, group = self._market, self._name(item), self._market.group[item]
        whole = self._instance.market.room
        if market.room[item] == 0:
            return f"{name} {'is taken by pinned people' if whole[item] else 'has no seats'}"
        if self._loads[item] == market.room[item]:
            seats = "its seat" if market.room[item] == 1 else f"its {market.room[item]:,} seats"
            if self._contested is None:
                return f"{name} is full"
            holder = "someone" if market.room[item] == 1 else "people"
            return (
                f"{name} is contested, and {seats} went to {holder} with no better choice on offer"
            )
        if group != NO_GROUP and self._loads[group] == market.room[group]:
            limit = f"{self._name(group)}, which is at its limit of {whole[group]:,}"
            proven = self._contested is not None and bool(market.room[group])
            return f"{name} is under {limit}{' with first choices alone' * proven}"
        return f"{name} has a seat free"

    def _rest(self, items: list[int]) -> str:
        more = f"{len(items):,} more that they wanted {'is' if len(items) == 1 else 'are'}"
        if self._contested is None:
            return f"{more} not theirs either"
        return f"{more} contested{' or without seats' * bool(self._shut[items].any())}"

    def _without_matching(self, who: str, tiers: list[list[int]]) -> str:
        if self._contested is None:
            return f"There is no matching, so {who} has nothing yet."
        stocked = [kept for tier in tiers if (kept := [b for b in tier if not self._shut[b]])]
        uncontested = ([b for b in tier if not self._contested[b]] for tier in stocked)
        fallback = next(filter(None, uncontested), [])
        top = stocked[0] if stocked and self._contested[stocked[0]].all() else []
        names = [self._instance.items[b] for b in top + fallback] + ["nothing"] * (not fallback)
        return f"No popular matching exists. In one, {who} would get {words.listing(names, 'or')}."

    def _name(self, pool: int) -> str:
        return words.name(self._instance.label(pool))
