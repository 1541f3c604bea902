"""The market that users build, read and solve."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import FrozenInstanceError
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from popmatch import words
from popmatch.core.lists import Ids, Ints
from popmatch.errors import InputError, InputWarning
from popmatch.model import document, labels
from popmatch.model.arrays import flatten_choices
from popmatch.model.figures import Number, PerItem
from popmatch.model.numbered import Numbered, number_market
from popmatch.words import quoted

_PER_ITEM = ("copies", "costs", "max_copies")
_PER_PERSON = ("pins", "weights", "exclusions", "pair_costs")


class Instance(Numbered):
    """An immutable market: people's ranked lists, the seats and costs of the items, and the rules.

    Building one takes time linear in the lists. The model is that of Kavitha, Nasre and
    Nimbhorkar, *Popularity at Minimum Cost*, with groups, pins and rules added.

    Parameters
    ----------
    preferences : mapping
        Each person's items, best first. A nested list or set is a tie.
    copies, costs, max_copies : number or mapping from items
        An item's seats (1), the price of each (1), and the most that may be bought up to (no cap).
    groups : mapping, optional
        A name, such as a supervisor's, to `{"items": [...], "limit": n}`. It may also have a
        `"minimum"`, and a `"cost"` and a `"max_limit"` for raising the limit.
    pins : mapping from people to items, optional
        These people take their seats first, and leave the vote.
    weights : mapping from people to numbers, optional
        How many times a person's vote counts: above 0, exact, and 1 by default.
    minimums : number or mapping from items, optional
        The fewest people that an item may have.
    optional : collection of items, optional
        These may be cancelled in place of meeting their minimum.
    exclusions : mapping from people to collections of items, optional
        What a person must not get. The rest of their list keeps its ranks.
    pair_costs : mapping from people to mappings from items to numbers, optional
        Replaces an item's cost for that person, in choosing a matching but not in a purchase.

    Attributes
    ----------
    people, items, groups : sequence
        The labels, in order.
    warnings : tuple of str
        What was doubtful in the input.

    Raises
    ------
    InputError
        If a figure is out of range, a rule names someone unknown, or two rules contradict.

    Examples
    --------
    >>> Instance({"Ann": ["Dune", "Emma"], "Bo": [["Dune", "Emma"]]}, copies={"Dune": 2})
    <Instance: 2 people, 2 items>
    """

    def __init__(
        self,
        preferences: Mapping[Any, Iterable[Any]],
        *,
        copies: PerItem = 1,
        costs: PerItem = 1,
        max_copies: PerItem = None,
        groups: Mapping[Any, Mapping[str, Any]] | None = None,
        pins: Mapping[Any, Any] | None = None,
        weights: Mapping[Any, Number] | None = None,
        minimums: int | Mapping[Any, int] | None = None,
        optional: Iterable[Any] | None = None,
        exclusions: Mapping[Any, Iterable[Any]] | None = None,
        pair_costs: Mapping[Any, Mapping[Any, Number]] | None = None,
    ) -> None:
        index: dict[Hashable, int] = {}
        raw = labels.number_choices(preferences, index)
        notes = labels.add_unlisted(index, copies=copies, costs=costs, max_copies=max_copies)
        numbered = number_market(
            tuple(preferences),
            tuple(index),
            *raw,
            copies=copies,
            costs=costs,
            max_copies=max_copies,
            groups=groups,
            pins=pins,
            weights=weights,
            minimums=minimums,
            optional=optional,
            exclusions=exclusions,
            pair_costs=pair_costs,
            notes=notes,
        )
        vars(self).update(numbered.parts)
        warn(self.warnings)

    @staticmethod
    def from_arrays(
        choices: ArrayLike,
        *,
        ranks: ArrayLike | None = None,
        copies: PerItem = 1,
        costs: PerItem = 1,
    ) -> "Instance":
        """Build a market whose people and items are numbered from 0, in one pass.

        Parameters
        ----------
        choices : 2-D array of whole numbers
            A row for each person, best first and padded with -1.
        ranks : 2-D array, optional
            Equal ranks in a row are ties.
        copies, costs : number or array over the items

        Returns
        -------
        Instance
            `replace` adds groups and rules to it.

        Raises
        ------
        InputError
            If a shape or a number is wrong.

        Examples
        --------
        >>> Instance.from_arrays([[0, 1], [1, -1]], copies=[1, 2])
        <Instance: 2 people, 2 items>
        """
        sizes = [len(x) for x in (copies, costs) if isinstance(x, Sequence | np.ndarray)]
        start, item, tier, items = flatten_choices(choices, ranks, sizes[0] if sizes else None)
        people = range(len(start) - 1)
        instance = assemble(people, range(items), start, item, tier, copies=copies, costs=costs)
        warn(instance.warnings)
        return instance

    @staticmethod
    def from_dict(doc: Mapping[str, Any]) -> "Instance":
        """Build a market from its JSON form, in time linear in the document.

        Parameters
        ----------
        doc : mapping
            What `to_dict` writes, in this release or an earlier one.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If a key is unknown, the format is newer, or the market is not valid.

        Examples
        --------
        >>> Instance.from_dict({"people": {"Ann": ["Dune"]}, "weights": {"Ann": 2}})
        <Instance: 1 person, 1 item>
        """
        instance = from_document(doc)
        warn(instance.warnings)
        return instance

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form, in time linear in the lists.

        Returns
        -------
        dict
            Format 1 if the market has no rules but groups and pins, and otherwise format 2.

        Raises
        ------
        InputError
            If two labels would be written as the same string.

        Examples
        --------
        >>> Instance({"Ann": ["Dune"]}).to_dict()
        {'format': 1, 'people': {'Ann': ['Dune']}, 'items': {'Dune': {'copies': 1, 'cost': 1}}}
        """
        texts = self.as_text()
        return document.pack(self.format, texts.preferences(), texts.items, texts.keywords())

    def replace(self, **keywords: Any) -> "Instance":
        """Return a changed copy, in time linear in the lists.

        Parameters
        ----------
        **keywords
            Any of the arguments of `Instance`. Each takes the place of the whole of the old one,
            so `pins=None` removes every pin. With new `preferences`, the items stay, and the rules
            about people who have left go with them.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If a keyword is unknown, or the changed market is not valid.

        Examples
        --------
        >>> market = Instance({"Ann": ["Dune"], "Bo": ["Dune"]})
        >>> market.replace(weights={"Bo": 2}).to_dict()["weights"]
        {'Bo': 2}
        """
        kept = self.keywords()
        labels.fields(keywords, "replace", ("preferences", *kept))
        index = labels.index_of(self.items)
        people, raw = self.people, self.market.lists.arrays
        if "preferences" in keywords:
            preferences = keywords.pop("preferences")
            raw, people = labels.number_choices(preferences, index), tuple(preferences)
            for rule in _PER_PERSON:
                kept[rule] = {a: value for a, value in kept[rule].items() if a in preferences}
        mappings = {
            name: keywords[name] for name in _PER_ITEM if hasattr(keywords.get(name), "keys")
        }
        notes = labels.add_unlisted(index, **mappings) + _reset_notes(kept, mappings)
        items = self.items if len(index) == len(self.items) else tuple(index)
        changed = assemble(people, items, *raw, **(kept | keywords), notes=notes)
        warn(note for note in changed.warnings if note not in self.warnings)
        return changed

    def __repr__(self) -> str:
        parts = [words.people(len(self.people)), words.count(len(self.items), "item")]
        if self.groups:
            parts.append(words.count(len(self.groups), "group"))
        return f"<Instance: {', '.join(parts)}>"

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(
            "An Instance cannot be changed. Its replace gives a changed copy."
        )


def warn(messages: Iterable[object], depth: int = 1) -> None:
    """Pass warnings to the caller of the public function that is `depth` calls above this."""
    for message in messages:
        warnings.warn(str(message), InputWarning, stacklevel=depth + 2)


def assemble(
    people: Sequence[Hashable],
    items: Sequence[Hashable],
    start: Ints,
    item: Ids,
    tier: Ids | None,
    **keywords: Any,
) -> Instance:
    """Build a market from the arguments of `number_market`. Warnings are kept, not raised."""
    return Instance.of_parts(number_market(people, items, start, item, tier, **keywords).parts)


def from_document(doc: Mapping[str, Any]) -> Instance:
    """Build a market from its JSON form. Warnings are kept on it, not raised."""
    preferences, declared, keywords = document.unpack(doc)
    index = labels.index_of(declared or ())
    start, item, tier = labels.number_choices(preferences, index)
    people, items = tuple(preferences), tuple(index)
    if declared and len(items) > len(declared):
        entry = int(np.argmax(item >= len(declared)))
        person, unknown = people[np.searchsorted(start, entry, "right") - 1], items[item[entry]]
        hint = words.suggestion(unknown, declared).strip() or "Add it there, or correct the name"
        raise InputError(
            f'{quoted(person)} lists {quoted(unknown)}, which is not in "items".', hint
        )
    return assemble(people, items, start, item, tier, notes=document.notes(doc), **keywords)


def _reset_notes(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    """Warn where a new mapping leaves out items that had a figure of their own."""
    notes = []
    for name, mapping in after.items():
        default = None if name == "max_copies" else 1
        reset = [b for b, was in before[name].items() if was != default and b not in mapping]
        if reset:
            notes.append(f"The new {name} leave out {words.listing(reset)}, now at the default.")
    return notes
