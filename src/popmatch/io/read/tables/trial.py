"""Reading a few rows under some plan, to compare it with another or to show it in a question."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from popmatch.errors import InputError, Remedy
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.example import Example
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.candidates.long import rows_of_some
from popmatch.io.read.tables.columns import headings
from popmatch.io.read.tables.entries import read_entries
from popmatch.io.read.tables.names import Names, tidy
from popmatch.io.read.tables.people import NOBODY, identify
from popmatch.io.read.tables.plan import Plan, settings_of
from popmatch.io.read.tables.rankings import Tiers

_ROWS = 200
_PHRASES = {
    "choices": "choices, best first",
    "grid": "items",
    "long": "an item and its rank or score",
    "ranking": "a ranking",
}


@dataclass(frozen=True)
class Trial:
    sheet: Sheet
    known: Names | None
    options: ReadOptions

    def lists(self, plan: Plan) -> dict[str, Tiers]:
        """Return the lists of the people near the top, whatever problems they have."""
        long = plan.layout == "long"
        sheet = rows_of_some(self.sheet, plan.names) if long else self.sheet.take(slice(_ROWS))
        options, log = replace(self.options, duplicates="first"), Log()
        try:
            people, person = identify(sheet, plan, options, log)
            sheet, person = sheet.take(person != NOBODY), person[person != NOBODY]
            entries = read_entries(sheet, plan, person, self.known, options, log)
        except InputError:
            return {}
        items, found = tidy(entries.spellings), defaultdict(list)
        rows = zip(person[entries.row].tolist(), entries.tier, entries.item, strict=True)
        for (owner, _), tier in groupby(rows, key=lambda entry: entry[:2]):
            found[people[owner]].append([items[item] for *_, item in tier])
        return found

    def differ(self, plan: Plan, other: Plan) -> bool:
        """Whether two plans give different markets, and not just other names for the same."""
        first, second = self.lists(plan), self.lists(other)
        if plan.layout == other.layout == "long":  # which may have both ids and names
            return _numbered(first) != _numbered(second)
        return first != second

    def offers(self, plans: Sequence[Plan], taken: Plan | None = None) -> list[Remedy]:
        """Return a remedy for each plan, which shows one person's list under it."""
        lists = [self.lists(plan) for plan in plans]
        person = _telling_person([*lists, self.lists(taken)] if taken else lists)
        remedies = []
        for plan, own in zip(plans, lists, strict=True):
            columns = [c.number for c in plan.choices]
            settings = settings_of(self.sheet, plan)
            if plan.layout != "long":  # where the names do not depend on the plan
                del settings["name_column"]
            action = f"Read {headings(self.sheet, columns, 4)} as {_PHRASES[plan.layout]}"
            remedies.append(Remedy(action + _shown(own, person), settings))
        return remedies

    def illustrated(self, remedies: Sequence[Remedy], plan: Plan) -> list[Remedy]:
        """Add one person's list to each remedy that says what the grades mean."""
        lists = {
            i: replace(self, options=self.options.answered(remedy.settings)).lists(plan)
            for i, remedy in enumerate(remedies)
            if "values" in remedy.settings
        }
        person = _telling_person(list(lists.values()))
        return [
            replace(remedy, action=remedy.action + _shown(lists.get(i, {}), person))
            for i, remedy in enumerate(remedies)
        ]


def _numbered(lists: dict[str, Tiers]) -> list[list[list[int]]]:
    index: dict[str, int] = {}
    return [
        [[index.setdefault(item, len(index)) for item in tier] for tier in tiers]
        for tiers in lists.values()
    ]


def _telling_person(readings: Sequence[dict[str, Tiers]]) -> str | None:
    """Return the first person whose list differs under the most readings."""
    people = dict.fromkeys(person for lists in readings for person in lists)

    def versions(person: str) -> int:
        return len({str(lists[person]) for lists in readings if person in lists})

    return max(people, key=versions, default=None)


def _shown(lists: dict[str, Tiers], person: str | None) -> str:
    if not lists:
        return ""
    person = person if person is not None and person in lists else next(iter(lists))
    return f" ({Example(person, lists[person])})"
