"""PrefLib's formats: strict or tied orders, complete or not, and categories."""

import re

import numpy as np

from popmatch import words
from popmatch.core.lists import offsets, ranges
from popmatch.errors import Blank, Remedy
from popmatch.io.read import limits
from popmatch.io.read.cells.files import PrefLib
from popmatch.io.read.choices import Choices
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.vocabulary import CONFLICT

_NUMBER = "[0-9]{1,18}"
_TIER = rf"(?:{_NUMBER}|\{{(?:{_NUMBER}(?:,{_NUMBER})*+)?\}})"
_LINE = re.compile(rf"([0-9]{{1,30}}):((?:{_TIER}(?:,{_TIER})*+)?)")
_NAME = re.compile(rf"ALTERNATIVE NAME ({_NUMBER})")


def read_choices(file: PrefLib, tiers: int | None, log: Log) -> Choices:
    """Read a file whose line `4: 9,{2,5}` stands for four people. They are numbered from 1."""
    lines = list(enumerate(map(str.strip, re.split(r"\r\n?|\n", file.text)), 1))
    comments = (line[1:].partition(":") for _, line in lines if line.startswith("#"))
    about = {key.strip().upper(): value.strip() for key, _, value in comments}
    orders = [(number, line) for number, line in lines if line and not line.startswith("#")]
    names = _alternatives(file.place, about, log)
    index = {alternative: b for b, alternative in enumerate(names)}
    categories = about.get("DATA TYPE", file.suffix[1:]).lower() == "cat"
    titles = [about.get(f"CATEGORY NAME {t}", "") for t in range(1, len(about) + 1)]
    barred = [t for t, title in enumerate(titles) if categories and CONFLICT.occur(title)]
    counts, lengths, entries = [], [], []
    conflicts = []  # for each line
    for number, line in orders:
        place = f"{file.place}, line {number}"
        voters, order = _order(line, place, log)
        conflicts.append([x for t in barred if t < len(order) for x in order[t]])
        kept = order[:tiers] if categories else order
        listed = [(x, t) for t, tier in enumerate(kept) if t not in barred for x in tier]
        if unknown := [x for tier in order for x in tier if x not in index]:
            log.problem(f"{place}: the header has no alternative {unknown[0]}.", "Correct it.")
        entries += [(index.get(x, 0), t) for x, t in listed]
        counts.append(voters)
        lengths.append(len(listed))
    log.check()
    people = sum(counts)
    limits.require(people, limits.PEOPLE, "voters", file.place)
    limits.require(sum(map(int.__mul__, counts, lengths)), limits.CHOICES, "choices", file.place)
    _check_whole(file.place, about, people, log)
    if categories and tiers is None:
        last = next((x for x in reversed(titles) if x and not CONFLICT.occur(x)), "the last")
        log.warn(
            f"{file.place}: even the category {words.quoted(last)} counts as a choice.",
            Remedy("Keep only the first N", {"tiers": Blank("N")}),
        )
    line_of = np.repeat(np.arange(len(counts)), counts)
    sizes = np.array(lengths, np.int64)
    taken = ranges(offsets(sizes)[line_of], sizes[line_of])
    item, tier = np.array(entries, np.int32).reshape(-1, 2).T.take(taken, axis=1)
    how = f"PrefLib {'categories' if categories else 'orders'}"
    log.note("Layout", how)
    return Choices(
        range(1, people + 1),
        list(names.values()),
        offsets(sizes[line_of]),
        item,
        tier,
        how,
        lambda b: f"{file.place}, alternative {list(names)[b]}",
        declared=True,
        conflicts={
            person + 1: [names[x] for x in conflicts[line]]
            for person, line in enumerate(line_of.tolist() if barred else ())
            if conflicts[line]
        },
    )


def _order(line: str, place: str, log: Log) -> tuple[int, list[list[int]]]:
    found = _LINE.fullmatch(re.sub(r"\s*([:,{}])\s*", r"\1", " ".join(line.split())))
    if found is None:
        log.problem(
            f"{place}: {words.quoted(line)} is cut off or malformed.",
            "Give a count and an order, such as 4: 9,{2,5}.",
        )
        return 0, []
    tiers = re.findall(r"\{[^}]*\}|[0-9]+", found[2])
    return int(found[1]), [[int(x) for x in tier.strip("{}").split(",") if x] for tier in tiers]


def _alternatives(place: str, about: dict[str, str], log: Log) -> dict[int, str]:
    """Return a distinct name for each alternative's number."""
    names = {int(key[1]): name for text, name in about.items() if (key := _NAME.fullmatch(text))}
    claimed = about.get("NUMBER ALTERNATIVES", "")
    if re.fullmatch("[0-9]{1,30}", claimed):
        limits.require(int(claimed), limits.ITEMS, "alternatives", place)
        first = 0 if 0 in names else 1
        names = dict.fromkeys(range(first, first + int(claimed)), "") | names
    if not names:
        raise log.fatal(
            f"{place} has no PrefLib header.", 'It needs a line such as "# NUMBER ALTERNATIVES: 9".'
        )
    taken: dict[str, int] = {}
    for number, given in names.items():
        name = given or str(number)
        while taken.setdefault(name, number) != number:
            name += f" ({number})"
    if renamed := [name for name, number in taken.items() if names[number] not in ("", name)]:
        log.warn(f"{place}: alternatives share a name, so some became {words.listing(renamed)}.")
    return {number: name for name, number in taken.items()}


def _check_whole(place: str, about: dict[str, str], people: int, log: Log) -> None:
    claimed = about.get("NUMBER VOTERS", "")
    if claimed and claimed.lstrip("0") != str(people):
        raise log.fatal(
            f"{place} holds {people:,} voters, but its header says {words.name(claimed)}.",
            "It may be cut off. Fetch it again, or correct NUMBER VOTERS.",
        )
    if not people:
        raise log.fatal(f"{place} has no voters.", "It may be cut off.")
