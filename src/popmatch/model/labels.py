"""From users' labels and nested lists to numbers, and back to JSON keys."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, cast

import numpy as np

from popmatch.core.lists import Ids, Ints
from popmatch.errors import InputError
from popmatch.words import listing, name, quoted, suggestion


def number_choices(
    preferences: Mapping[Any, Iterable[Any]], index: dict[Hashable, int]
) -> tuple[Ints, Ids, Ids]:
    """Return raw lists (start, item, tier), and add each new item to `index`."""
    if not isinstance(preferences, Mapping):
        raise InputError("preferences must map each person to a list of items, best first.")
    start, item, tier = [0], [], []
    for person, choices in preferences.items():
        if type(choices) is not list and not _is_ordered(choices):
            raise InputError(
                f"The choices of {quoted(person)} are {name(repr(choices))}. "
                "Give a list of items, best first."
            )
        for place, entry in enumerate(choices):
            for label in members(entry, "a tie") if isinstance(entry, list | set) else (entry,):
                item.append(_number(label, index, person))
                tier.append(place)
        start.append(len(item))
    return np.array(start, np.int64), np.array(item, np.int32), np.array(tier, np.int32)


def add_unlisted(index: dict[Hashable, int], **figures: Any) -> list[str]:
    """Add to `index` the items that have a figure and no fan. Return warnings of likely slips."""
    listed = len(index)
    for what, given in figures.items():
        if isinstance(given, list | tuple | np.ndarray):
            raise InputError(f"{what} is a sequence. Give a mapping from items, or one number.")
        for item in getattr(given, "keys", tuple)():
            index.setdefault(item, len(index))
    if len(index) == listed:
        return []
    items = list(index)
    spelled = {str(item).strip().casefold(): item for item in items[:listed]}
    return [
        f"Nobody listed {name(repr(item))}, which is not the same item as {name(repr(near))}."
        for item in items[listed:]
        if (near := spelled.get(str(item).strip().casefold())) is not None
    ][:10]


def members(given: Any, place: str) -> list[Any]:
    """Return a collection's labels, in an order that does not change from run to run."""
    if isinstance(given, Set):
        return sorted(given, key=repr)
    if not _is_ordered(given):
        raise InputError(f"{place} must be a list of items.")
    return list(given)


def fields(given: object, place: str, known: Sequence[str]) -> Mapping[str, Any]:
    """Return a record, having made sure that no key in it would be ignored."""
    if not isinstance(given, Mapping):
        raise InputError(f"{place} must be a mapping, with keys among {listing(known, most=9)}.")
    for key in given:
        if key not in known:
            hint = suggestion(key, known).strip() or f"The keys are {listing(known, most=9)}"
            raise InputError(f"{place} has the unknown key {quoted(key)}.", hint)
    return given


def index_of(names: Sequence[Hashable]) -> dict[Hashable, int]:
    return {label: number for number, label in enumerate(names)}


def find(label: Any, index: Mapping[Hashable, int], place: str, kind: str) -> int:
    """Return the number of a label that `place` mentions."""
    try:
        return index[label]
    except (KeyError, TypeError):
        hint = suggestion(label, index).strip() or f"Correct the name, or add the {kind}"
        raise InputError(f"there is no {kind} {quoted(label)}.", hint, place=place) from None


def as_text(labels: Sequence[Hashable], kind: str) -> list[str]:
    """Return labels as the strings that files hold, refusing two that would become one."""
    if not isinstance(labels, range) and set(map(type, labels)) == {str}:
        return cast(list[str], list(labels))
    texts = list(map(str, labels))
    if not isinstance(labels, range) and len(set(texts)) < len(texts):
        first: dict[str, Hashable] = {}
        for label, text in zip(labels, texts, strict=True):
            if first.setdefault(text, label) is not label:
                raise InputError(
                    f"The {kind} {name(repr(first[text]))} and {name(repr(label))} would both "
                    f"be written as {quoted(text)}. Rename one."
                )
    return texts


def _is_ordered(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | Set)


def _number(label: Any, index: dict[Hashable, int], person: Hashable) -> int:
    try:
        if label is not None and label == label:  # None means unplaced, and NaN is a gap
            return index.setdefault(label, len(index))
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{quoted(person)} lists {name(repr(label))}, which cannot be an item. "
        "Give each choice as a label, or as a flat list of tied labels."
    )
