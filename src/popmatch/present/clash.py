"""Rules that allow no matching: which of them clash, and the least change that would do."""

from collections.abc import Iterator

import numpy as np

from popmatch import words
from popmatch.core.lists import Ints
from popmatch.model.instance import Instance
from popmatch.model.matching import Clash
from popmatch.model.terms import Terms
from popmatch.present.summary import Summary
from popmatch.results.clash import Change, least_change
from popmatch.results.table import Coded, Table

_MOST_NAMED = 4


def clash_summary(instance: Instance, terms: Terms, clash: Clash) -> Summary:
    cause = _too_many(instance, clash) if clash.crowded else _too_few(instance, clash)
    changes = least_change(instance, clash)
    shown = [_change(instance, change) for change in changes[:_MOST_NAMED]]
    size = "A" if instance.optional.any() else "The least"
    facts = [cause, f"{size} change that would do: {words.joined(shown, len(changes))}."]
    if instance.optional.any():
        facts.append("Cancelling other items would not help.")
    if clash.crowded:
        facts.append("Or drop the rule of no losers: the fewest would then be moved.")
    elif len(promised := _kept_by_promises(instance, clash)):
        facts.append(
            f"Or drop the rule of no losers, which keeps {_pools(instance, promised)} from being "
            "cancelled."
        )
    return Summary("no", "No matching keeps all the rules.", facts)


def clash_tables(instance: Instance, clash: Clash) -> list[Table]:
    rows = [
        (str(instance.label(pool)), _figure(instance, pool, is_minimum), now, needed)
        for pool, is_minimum, now, needed in least_change(instance, clash)
    ]
    return [
        Table.of_rows("Least change", ("name", "figure", "now", "change to"), rows),
        Table("People in the clash", {"person": Coded(instance.texts[0], clash.people)}),
    ]


def _kept_by_promises(instance: Instance, clash: Clash) -> Ints:
    """Return the items that fall short and are optional, but were promised to someone."""
    problem, short = clash.problem, clash.at_least[clash.at_least < len(instance.items)]
    if problem.previous is None:
        return short[:0]
    is_promised = np.isin(short, problem.previous[problem.promised])
    return short[instance.optional[short] & is_promised]


def _too_many(instance: Instance, clash: Clash) -> str:
    problem, items = clash.problem, np.flatnonzero(clash.inside[: len(instance.items)])
    seats = problem.capacity[clash.at_most].sum() - problem.minimum[clash.at_least].sum()
    limits = list(_limits(instance, clash))
    if not len(clash.people):
        return _too_few_places(instance, clash)
    return (
        f"Why: {_people(instance, clash.people)} must each get {_pools(instance, items, 'or')} to "
        f"be no worse off, and there {'is' if seats == 1 else 'are'} "
        f"{words.count(max(seats, 0), 'seat')} for them{_given(limits)}."
    )


def _too_few_places(instance: Instance, clash: Clash) -> str:
    market = instance.market
    pinned = market.loads(instance.pinned_seats)[clash.at_least].sum()
    places = words.count(clash.problem.capacity[clash.at_most].sum() + pinned, "place")
    return (
        f"Why: {_pools(instance, clash.at_least)} must have at least "
        f"{words.people(market.minimum[clash.at_least].sum())}, and the limit of "
        f"{_pools(instance, clash.at_most)} leaves {places} for them."
    )


def _too_few(instance: Instance, clash: Clash) -> str:
    problem, needy, full = clash.problem, clash.at_least, clash.at_most
    full = full[problem.capacity[full] > 0]
    needed = problem.minimum[needy].sum() - problem.capacity[full].sum()
    verb = "needs" if len(needy) == 1 else "need"
    more = " more" if (problem.minimum[needy] < instance.market.minimum[needy]).any() else ""
    text = f"Why: {_pools(instance, needy)} {verb} at least {needed:,}{more}"
    if more:
        text += " beside the pinned"
    if len(full):
        text += f" even with {_pools(instance, full)} full"
    who = f"only {_people(instance, clash.people)}" if len(clash.people) else "nobody"
    return f"{text}, and {who} can go there{_given(list(_restrictions(instance, clash)))}."


def _limits(instance: Instance, clash: Clash) -> Iterator[str]:
    groups = clash.at_most[clash.at_most >= len(instance.items)]
    if len(groups):
        yield f"the limit of {_pools(instance, groups)}"
    if len(clash.at_least):
        yield f"the minimum of {_pools(instance, clash.at_least)}"
    if (clash.problem.capacity < instance.market.capacity)[clash.at_most].any():
        yield "the pins"


def _restrictions(instance: Instance, clash: Clash) -> Iterator[str]:
    """Name the rules that keep away someone who listed one of the needy items."""
    lists, inside = instance.market.lists, clash.inside[: len(instance.items)]
    wanted = lists.where((inside & ~clash.problem.shut)[lists.item])
    kept_away = wanted.where(~np.isin(wanted.owner, clash.people))
    is_pinned = np.isin(kept_away.owner, list(instance.pinned))
    is_excluded = instance.excluded.find(kept_away.owner, kept_away.item) >= 0
    if is_excluded.any():
        yield "the exclusions"
    if is_pinned.any():
        yield "the pins"
    if (~is_pinned & ~is_excluded).any():
        yield "the rule of no losers"


def _given(rules: list[str]) -> str:
    return f", given {words.joined(rules, len(rules))}" if rules else ""


def _change(instance: Instance, change: Change) -> str:
    pool, is_minimum, now, needed = change
    return (
        f"{'lower' if is_minimum else 'raise'} the {_figure(instance, pool, is_minimum)} of "
        f"{words.name(instance.label(pool))} from {now:,} to {needed:,}"
    )


def _figure(instance: Instance, pool: int, is_minimum: bool) -> str:
    if is_minimum:
        return "minimum"
    return "seats" if pool < len(instance.items) else "limit"


def _people(instance: Instance, people: Ints) -> str:
    names = [words.name(instance.people[a]) for a in people[:_MOST_NAMED]]
    return f"{words.people(len(people))} ({words.joined(names, len(people))})"


def _pools(instance: Instance, pools: Ints, joint: str = "and") -> str:
    names = [words.name(instance.label(pool)) for pool in pools[:_MOST_NAMED]]
    return words.joined(names, len(pools), joint)
