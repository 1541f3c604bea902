"""Why a person has what they have, in words: about them, or to them.

A reason says what they have, what stands in the way of each thing that they liked better, and
whether another matching would give it to them. It never names another person.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from popmatch import words
from popmatch.core.lists import UNPLACED, Lists
from popmatch.model.instance import Instance
from popmatch.model.matching import Matching
from popmatch.present.voice import PLAIN, Voice
from popmatch.results.allocation import Allocation
from popmatch.results.lottery import Lottery
from popmatch.results.purchase import Purchase
from popmatch.results.reasons import Miss, Obstacle, Prospect, Reasons
from popmatch.results.verdict import Verdict

K = TypeVar("K", bound=Hashable)

_MOST_DETAILED = 3  # full items and groups, each with its figures
_MOST_NAMED = 4
_LONGEST_TITLE = 250  # a letter gives a project's title whole

_RULES = {
    Prospect.MINIMUMS: "falling short of a minimum number of people somewhere",
    Prospect.PROMISES: "leaving someone worse off than was promised",
    Prospect.PLACING_MOST: "placing fewer people in all",
    Prospect.RULES: "breaking more than one of the rules",
}
_SHORTCOMINGS = {
    Prospect.PLACED: "places fewer people",
    Prospect.MOVES: "moves more people",
    Prospect.COST: "costs more",
    Prospect.TIE_BREAK: "leaves people with lower choices overall",
}
_TIE_BREAKS = {
    "rank-maximal": "grants fewer top choices",
    "fair": "does worse for those who come off worst",
}


class Explainer:
    """Words the `Reasons` of a result that has a matching."""

    def __init__(self, result: Allocation, matching: Matching, reasons: Reasons) -> None:
        self._result, self._instance = result, result.instance
        self._matching, self._reasons = matching, reasons
        problem = matching.problem
        rules = (
            problem.has_minimums,
            bool(problem.promised.any()),
            problem.most_unplaced is not None,
        )
        self._has_other_rules = rules.count(True) > 1
        extra = result.extra if isinstance(result, Purchase) else None
        self._bought = extra is not None and bool(extra.any())
        self._unpromised = set(result.terms.unpromised)

    def reason(self, person: int, voice: Voice) -> str:
        misses = list(self._reasons.misses(person))
        sentences = [self._holding(person, voice), *self._change(person, voice)]
        sentences += self._obstacles(misses, voice)
        sentences += self._prospects(misses, voice)
        if isinstance(self._result, Lottery):
            sentences += self._chances(self._result, person, misses, voice)
        return " ".join(sentences)

    def _holding(self, person: int, voice: Voice) -> str:
        seat, lists = int(self._matching.published[person]), self._instance.market.lists
        ranks = lists.rank[lists.span(person)].tolist()
        if person in self._instance.pinned:
            if voice.wording is PLAIN:
                return f"{voice.has} {self._name(seat)}, which was fixed in advance."
            return f"{voice.is_} pinned to {self._name(seat)}, and takes no part in the vote."
        if rank := int(self._matching.ranks[person]):
            which = voice.their if ranks.count(rank) == 1 else f"tied for {voice.their}"
            return f"{voice.has} {self._name(seat)}, {which} {words.ordinal(rank)} choice."
        holding = f"{voice.is_} unplaced"
        if voice.wording is PLAIN:
            holding = f"{voice.has} not been given a seat"
        if seat != UNPLACED:
            holding = (
                f"{voice.has} {self._name(seat)}, a spare seat that {voice.they} did not choose"
            )
        return f"{holding}." if ranks else f"{holding}: no choice of {voice.theirs} was recorded."

    def _change(self, person: int, voice: Voice) -> Iterator[str]:
        previous = self._result.terms.previous
        if previous is None:
            return
        before, they = int(previous.seats[person]), voice.they
        if person in previous.gone:
            gone = words.name(previous.gone[person])
            yield f"This is a change: {they} had {gone}, which is no longer offered."
        elif previous.is_new[person]:
            yield f"{they.capitalize()} were not in the earlier allocation."
        elif before == self._matching.published[person]:
            yield "This has not changed."
        elif before == UNPLACED:
            yield f"This is a change: {they} had no seat."
        else:
            yield f"This is a change: {they} had {self._name(before)}."
            if person in self._unpromised:
                lists = self._instance.market.lists
                lapse = f"is no longer an option for {voice.them}"
                if before not in lists.item[lists.span(person)]:
                    lapse = f"is not among {voice.their} choices"
                yield f"It {lapse}, so no promise covers it."

    def _obstacles(self, misses: Sequence[Miss], voice: Voice) -> Iterator[str]:
        def cause(miss: Miss) -> tuple[Obstacle, int | None]:
            """Items share a sentence unless each has figures of its own."""
            has_figures = miss.obstacle is Obstacle.FULL or miss.pool != miss.item
            return miss.obstacle, miss.pool if has_figures else None

        detailed = 0
        rest: list[Miss] = []
        for (obstacle, pool), alike in _grouped(misses, cause).items():
            if obstacle is Obstacle.FULL:
                detailed += 1
                if detailed > _MOST_DETAILED:
                    rest += alike
                else:
                    yield from self._full(alike, voice)
            elif obstacle is Obstacle.NEEDED:
                yield self._needed(alike, voice)
            elif pool is None:
                yield self._closed(alike, voice)
            else:
                whose = (
                    "is 0"
                    if obstacle is Obstacle.NO_SEATS
                    else "is taken up by people fixed there in advance"
                )
                yield f"{self._under(alike)}, whose limit {whose}."
        if rest:
            is_item = all(miss.pool == miss.item for miss in rest)
            state = "full too" if is_item else "full too, or under a limit that is reached"
            yield f"{self._subject(rest, 'is', 'are')} {state}."

    def _closed(self, misses: Sequence[Miss], voice: Voice) -> str:
        obstacle = misses[0].obstacle
        if obstacle is Obstacle.EXCLUDED:
            return f"{voice.they.capitalize()} are excluded from {self._names(misses)}."
        if obstacle is Obstacle.CANCELLED:
            fate = self._subject(misses, "is cancelled, as it", "are cancelled, as each")
            return f"{fate} could only run with a minimum number of people."
        if obstacle is Obstacle.PINNED:
            return f"{self._subject(misses, 'is', 'are')} filled by people fixed there in advance."
        if obstacle is Obstacle.NO_SEATS:
            none_bought = ", and none were bought" if self._bought else ""
            return f"{self._subject(misses, 'has', 'have')} no seats{none_bought}."
        return f"{self._subject(misses, 'has a seat', 'have seats')} free."

    def _needed(self, misses: Sequence[Miss], voice: Voice) -> str:
        pool = misses[0].pool
        return (
            f"{self._subject(misses, 'has a seat', 'have seats')} free, but without {voice.them} "
            f"{self._name(pool)} would be below the minimum of "
            f"{self._instance.market.minimum[pool]:,}."
        )

    def _full(self, misses: Sequence[Miss], voice: Voice) -> Iterator[str]:
        """Give the figures of one full item, or of the one full group above these items."""
        best, reasons = misses[0], self._reasons
        pool, is_group = best.pool, best.pool != best.item
        seats, fans = int(self._matching.problem.capacity[pool]), int(reasons.fans[pool])
        limit, noun = int(self._instance.market.capacity[pool]), "place" if is_group else "seat"
        on_offer = words.count(seats, noun) + (" not fixed in advance" if seats < limit else "")
        if is_group:
            opening = f"{self._under(misses)}, whose limit of {words.people(limit)} is reached"
            demand = f"{words.people(fans)} had a first choice there, for {on_offer}"
        else:
            choice = f"{voice.their} {words.ordinal(best.rank)} choice"
            opening = f"{self._name(pool)}, {choice}, is full"
            demand = f"{words.people(fans)} put it first, for {on_offer}"

        figures = []
        if fans > seats:
            figures.append(demand)
        elif not is_group or seats < limit:
            figures.append(f"there {'is' if seats == 1 else 'are'} {on_offer}")
        went_to = f"{'the' if seats == 1 else 'each'} {noun} went to"
        worst = reasons.worst_rank[pool]
        if worst == 1:
            whom = "one of those people" if fans > seats else "someone who put it first"
            figures.append(f"{went_to} {whom}")
        elif worst <= best.rank:
            figures.append(f"{went_to} someone who ranked it {words.ordinal(worst)} or higher")
        yield f"{opening}: {', and '.join(figures)}." if figures else f"{opening}."

        if best.outweighed_by:
            share = _share(best.outweighed_by, seats, noun)
            yield f"{share} went to someone with a higher priority than {voice.theirs}."
        if kept := int(reasons.kept[pool]):
            yield f"{_share(kept, seats, noun)} stayed with someone who had been promised it."

    def _prospects(self, misses: Sequence[Miss], voice: Voice) -> Iterator[str]:
        by_prospect, wording = _grouped(misses, lambda miss: miss.prospect), voice.wording
        of_peers = [prospect for prospect in by_prospect if prospect >= Prospect.NONE_POPULAR]
        for rule in by_prospect:
            if rule in _RULES:
                yield self._barred(rule, self._names(by_prospect[rule], "or"), voice)
        if of_peers and wording.aim:
            yield wording.aim
        if of_peers and self._reasons.is_closest:
            yield self._given(f"{wording.closest}.")
        for prospect in of_peers:
            yield self._prospect(prospect, self._names(by_prospect[prospect], "or"), voice)

    def _barred(self, rule: Prospect, items: str, voice: Voice) -> str:
        keeps_others = self._has_other_rules and rule is not Prospect.RULES
        aside = ", within the other rules," if keeps_others else ""
        return self._given(f"giving {voice.them} {items}{aside} would mean {_RULES[rule]}.")

    def _prospect(self, prospect: Prospect, items: str, voice: Voice) -> str:
        wording, gives = voice.wording, f"gives {voice.them} {items}"
        if prospect is Prospect.NONE_POPULAR:
            return self._given(f"{wording.none_popular}.")
        if prospect is Prospect.NEVER:
            return self._given(f"no {wording.popular.one} {gives}.")
        peers = wording.as_close if self._reasons.is_closest else wording.popular
        if prospect is Prospect.UNKNOWN:
            return (
                f"The {peers.found} do not give {voice.them} {items}, though there may be others."
            )
        if prospect is Prospect.EQUAL:
            decided = f": {decider(self._result)} decided" if decider(self._result) else ""
            return f"An equally good {peers.one} {gives}{decided}."
        if prospect is Prospect.BETTER:
            return f"A better {peers.one} {gives}."
        if prospect is Prospect.POPULAR:
            return f"Some {peers.one} {gives}."
        shortcoming = _SHORTCOMINGS[prospect]
        if prospect is Prospect.TIE_BREAK:
            shortcoming = _TIE_BREAKS.get(self._result.tie_break, shortcoming)
        among = f"all {peers.every}" if self._reasons.found_all else f"the {peers.found}"
        return f"Of {among}, the best that {gives} {shortcoming} than this one."

    def _given(self, claim: str) -> str:
        """Make a sentence of a claim about all matchings, with what was settled before the vote."""
        if self._result.terms.cancelled:
            return f"After the cancellations, {claim}"
        return f"With the seats that were added, {claim}" if self._bought else _opening(claim)

    def _chances(
        self, lottery: Lottery, person: int, misses: Sequence[Miss], voice: Voice
    ) -> Iterator[str]:
        chances, items = lottery.chances_of(person), self._instance.items
        open_to_them = [
            miss
            for miss in misses
            if miss.obstacle >= Obstacle.FULL and miss.prospect is Prospect.UNSAID
        ]
        by_chance = _grouped(open_to_them, lambda miss: items[miss.item] in chances)
        if hopeful := by_chance.get(True):
            chance = percent(sum(chances[items[miss.item]] for miss in hopeful))
            names = self._names(hopeful, "or")
            yield _opening(f"{voice.their} chance of {names} was {chance}, and the draw decided.")
        if hopeless := by_chance.get(False):
            yield f"The lottery gave {voice.them} no chance of {self._names(hopeless, 'or')}."

    def _under(self, misses: Sequence[Miss]) -> str:
        return f"{self._subject(misses, 'comes', 'come')} under {self._name(misses[0].pool)}"

    def _subject(self, misses: Sequence[Miss], one: str, many: str) -> str:
        return f"{self._names(misses)} {one if len(misses) == 1 else many}"

    def _names(self, misses: Sequence[Miss], joint: str = "and") -> str:
        shown = misses if len(misses) == _MOST_NAMED + 1 else misses[:_MOST_NAMED]
        return words.joined([self._name(miss.item) for miss in shown], len(misses), joint)

    def _name(self, pool: int) -> str:
        label = str(self._instance.label(pool))
        return words.printable(label) if len(label) <= _LONGEST_TITLE else words.name(label)


def without_matching(instance: Instance, person: int, options: Lists | None) -> str:
    """Say what a person would have to hold, where `options` show why no matching is popular."""
    who = words.name(instance.people[person])
    if person in instance.pinned:
        pin = words.name(instance.items[instance.pinned[person]])
        return f"{who} is pinned to {pin}, and takes no part in the vote."
    if options is None:
        return f"There is no matching, so {who} has nothing yet."
    held = options.item[options.span(person)].tolist()
    names = ["nothing" if item == UNPLACED else instance.items[item] for item in held]
    return f"To be popular, a matching would have to give {who} {words.listing(names, 'or')}."


def decider(result: Allocation) -> str | None:
    """Say what chose among equally good matchings, unless that was the user."""
    if isinstance(result, Verdict):
        return None
    return "the order of the rows" if result.terms.seed is None else "the lot"


def percent(chance: float) -> str:
    return f"{100 * chance:.3g}%"


def _share(some: int, seats: int, noun: str) -> str:
    if some < seats:
        return f"One {noun}" if some == 1 else f"Each of {some:,} {noun}s"
    return f"The {noun}" if seats == 1 else f"Every {noun}"


def _opening(text: str) -> str:
    """Begin with a capital, and leave the names as they are."""
    return text[0].upper() + text[1:]


def _grouped(misses: Iterable[Miss], key: Callable[[Miss], K]) -> dict[K, list[Miss]]:
    groups: dict[K, list[Miss]] = {}
    for miss in misses:
        groups.setdefault(key(miss), []).append(miss)
    return groups
