"""Finding a market's people and items by whatever a further table calls them."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from difflib import SequenceMatcher
from functools import cached_property
from typing import Literal, TypeAlias

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.names import MISSING, Names, keys
from popmatch.words import quoted

# Under "name", "id" and "email": each person's, as it came.
Contacts: TypeAlias = Mapping[str, Mapping[str, str]]

_ROW_MARK = re.compile(r"( \(row [0-9]+\))+$")  # what keeps namesakes apart


class Directory(Names):
    """Labels, found also as "Finch, Ada" for "Ada Finch", and by id or email.

    A text that fits several is `MISSING`, and `matches` tells which they are.
    """

    def __init__(
        self,
        labels: Sequence[Hashable],
        kind: Literal["person", "item"],
        contacts: Callable[[], Contacts] = dict,
    ) -> None:
        super().__init__(list(map(str, labels)))
        self.labels, self.kind, self._contacts = labels, kind, contacts

    def find(self, texts: Sequence[str]) -> list[int]:
        found = super().find(texts)
        missed = [i for i, number in enumerate(found) if number == MISSING and texts[i]]
        for i, key in zip(missed, self._keys([texts[i] for i in missed]), strict=True):
            fitting = self._known_as.get(key, ())
            if len(fitting) == 1:
                found[i] = fitting[0]
        return found

    def matches(self, text: str) -> list[int]:
        """Return everyone whom a text could mean."""
        return self._known_as.get(self._keys([text])[0], [])

    def contradicted(self, number: int, stated: Mapping[str, str]) -> list[str]:
        """Return which of someone's "id" and "email" are stated otherwise, unless one agrees."""
        own = {kind: cells.get(self.names[number], "") for kind, cells in self._details.items()}
        both = [kind for kind in ("id", "email") if own.get(kind) and stated.get(kind)]
        return both if all(keys([own[kind]]) != keys([stated[kind]]) for kind in both) else []

    def misspelt(self, text: str) -> str | None:
        """Return the name that a text differs from only by a slip, or by the order of its words."""
        near = self.nearest(text) or self.nearest(" ".join(text.split()[::-1]))
        if near is None or re.findall("[0-9]+", near) != re.findall("[0-9]+", text):
            return None  # "Student 12" is no slip for "Student 13"
        one, other = (" ".join(sorted(key.split())) for key in self._keys([text, near]))
        return near if SequenceMatcher(None, one, other).ratio() >= 0.75 else None

    def namesakes(self, text: str) -> list[int]:
        """Return those who have the same name as a text, but for the mark of a row."""
        return self.matches(_ROW_MARK.sub("", text))

    def lookalike(self, text: str) -> str | None:
        """Return whoever a name that is not here may now go by."""
        return next((self.names[a] for a in self.namesakes(text)), None) or self.misspelt(text)

    def refuse(self, text: str, place: str, log: Log) -> None:
        """Record why `find` could not place a text."""
        if fitting := self.matches(text):
            names = [quoted(self.names[number]) for number in fitting[:5]]
            log.problem(
                f"{quoted(text)} could be {words.joined(names, len(fitting), 'or')}.",
                "Write the one that is meant",
                place=place,
            )
            return
        near = None if log.full else self.nearest(text)
        ways_out = [Remedy(f"Did you mean {quoted(near)}?" if near else "Correct it, or remove it")]
        if self.kind == "person" and near is None:
            ways_out.append(Remedy("Bring in those who did not answer", {"roster": Blank("FILE")}))
        log.problem(f"there is no {self.kind} {quoted(text)}.", *ways_out, place=place)

    def require(self, texts: Sequence[str], place: Callable[[int], str], log: Log) -> list[int]:
        """Return the number of each text, and record a problem for each new one that has none."""
        found = self.find(texts)
        self.refuse_missing(texts, found, place, log)
        return found

    def refuse_missing(
        self, texts: Sequence[str], found: Sequence[int], place: Callable[[int], str], log: Log
    ) -> None:
        seen = set()
        for i, number in enumerate(found):
            if number == MISSING and texts[i] not in seen:
                seen.add(texts[i])
                self.refuse(texts[i], place(i), log)

    @cached_property
    def _details(self) -> Contacts:
        return self._contacts()

    @cached_property
    def _known_as(self) -> dict[str, list[int]]:
        spellings = [self.names, [_ROW_MARK.sub("", name) for name in self.names]]
        for cells in self._details.values():
            spellings.append([cells.get(name, "") for name in self.names])
        index: dict[str, list[int]] = defaultdict(list)
        for texts in spellings:
            for number, key in enumerate(self._keys(texts)):
                if key and number not in index[key][:50]:
                    index[key].append(number)
        return dict(index)

    def _keys(self, texts: Sequence[str]) -> list[str]:
        return keys(list(map(_given_name_first, texts)) if self.kind == "person" else texts)


def _given_name_first(name: str) -> str:
    surname, comma, given = name.partition(",")
    return f"{given} {surname}" if comma else name
