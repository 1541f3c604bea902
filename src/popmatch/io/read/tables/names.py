"""Names as people type them: the same name in another case, spacing or Unicode form."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import islice

import numpy as np

from popmatch.io.read.problems import Log
from popmatch.words import quoted

MISSING = -1

# These work on many names at once, each between NULs, which no cell holds.
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_OTHER_SPACES = [sign for sign in map(chr, range(0x3001)) if sign.isspace() and sign != " "]
_SPACES = re.compile("  +")
_FLOAT_ID = re.compile(r"\0([0-9]+)[.,]0(?=\0)")
_LOOKALIKES = str.maketrans("‘’ʼ`“”–—‐‑−", "''''\"\"-----")
_MOST_CANDIDATES = 20_000


def tidy(texts: Sequence[str]) -> list[str]:
    """Return names as they are shown: without stray spaces, and 1 for an id saved as 1.0."""
    return _all_at_once(_tidy, texts)


def keys(texts: Sequence[str]) -> list[str]:
    """Return for each name what all its spellings share."""
    return _all_at_once(_key, texts)


def are_distinct(texts: Sequence[str]) -> bool:
    """Whether no text occurs twice. Sorting their hashes is quicker than building a set."""
    hashes = np.sort(np.fromiter(map(hash, texts), np.int64, len(texts)))
    return bool((hashes[1:] != hashes[:-1]).all()) or len(set(texts)) == len(texts)


def _all_at_once(change: Callable[[str], str], texts: Sequence[str]) -> list[str]:
    joined = "\0" + "\0".join(texts) + "\0"
    if texts and joined.count("\0") > len(texts) + 1:  # only JSON or Python can give a NUL
        return _all_at_once(change, [text.replace("\0", "\ufffd") for text in texts])
    changed = change(joined)
    return list(texts) if changed == joined else changed[1:-1].split("\0")


def _key(joined: str) -> str:
    if not joined.isascii():
        joined = unicodedata.normalize("NFKC", joined).translate(_LOOKALIKES)
    return _tidy(joined.casefold())


def _tidy(joined: str) -> str:
    if not joined.isascii():
        joined = unicodedata.normalize("NFC", _INVISIBLE.sub("", joined))
    for space in _OTHER_SPACES:
        joined = joined.replace(space, " ")
    if " " in joined:
        joined = _SPACES.sub(" ", joined) if "  " in joined else joined
        joined = joined.replace("\0 ", "\0").replace(" \0", "\0")
    return _FLOAT_ID.sub("\0\\1", joined) if "." in joined or "," in joined else joined


class Names:
    """Distinct names, each found by its exact text or else by a spelling that only it has."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._exact = dict(zip(names, range(len(names)), strict=True))

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def _loose(self) -> dict[str, int]:
        index: dict[str, int] = {}
        for number, key in enumerate(keys(self.names)):
            index[key] = MISSING if key in index else number
        return index

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset("".join(self.names))

    def find(self, texts: Sequence[str]) -> list[int]:
        """Return the number of each text, or `MISSING`."""
        found = [self._exact.get(text, MISSING) for text in texts]
        inexact = [i for i, number in enumerate(found) if number == MISSING]
        rest = [texts[i] for i in inexact]
        for i, text, key in zip(inexact, tidy(rest), keys(rest), strict=True):
            found[i] = self._exact.get(text, self._loose.get(key, MISSING))
        return found

    def has(self, text: str) -> bool:
        if text not in self._asked:
            self._asked[text] = self.find([text]) != [MISSING]
        return self._asked[text]

    @cached_property
    def _asked(self) -> dict[str, bool]:
        """What `has` has answered: the cells of a column repeat a few texts."""
        return dict.fromkeys(self._exact, True)

    def share(self, texts: Sequence[str]) -> float:
        """Return the part of `texts` that are among these names."""
        return 1 - self.find(texts).count(MISSING) / len(texts) if texts else 0

    def nearest(self, text: str) -> str | None:
        """Return the name that `text` most likely misspells, extends or shortens."""
        known = {name.casefold(): name for name in islice(self.names, _MOST_CANDIDATES)}
        typed = text.casefold()[:200]
        near = get_close_matches(typed, known, n=1) or [
            name for name in known if _within(name, typed) or _within(typed, name)
        ]
        return known[near[0]] if len(near) == 1 else None

    def hint(self, text: str, otherwise: str) -> str:
        near = self.nearest(text)
        return otherwise if near is None else f"Did you mean {quoted(near)}?"


def _within(part: str, whole: str) -> bool:
    return part in whole and re.search(rf"(?<!\w){re.escape(part)}(?!\w)", whole) is not None


def renamed(texts: list[str], renames: Sequence[str], log: Log) -> list[str]:
    """Apply each OLD=NEW to the texts that are spelled like OLD."""
    if not renames:
        return texts
    spelled = keys(texts)
    new: dict[str, str] = {}
    present = set(spelled)
    for rename in renames:
        # Either name may itself hold an equals sign.
        cuts = [(rename[:i], rename[i + 1 :]) for i, sign in enumerate(rename) if sign == "="]
        if found := {key: to for old, to in cuts for key in keys([old]) if key in present}:
            log.renames_used.add(rename)
            new |= found
    return [new.get(key, text) for key, text in zip(spelled, texts, strict=True)]


def name_parts(text: str) -> list[str]:
    """Return the code and the title of a name such as "P1 - Dune"."""
    return re.split(r" [-–] |[:.)] ", text, maxsplit=1)


def first_spellings(texts: Iterable[str]) -> dict[str, str]:
    """Map each text to the first that differs from it only in spelling."""
    listed, first = list(texts), dict[str, str]()
    spellings = zip(listed, keys(listed), tidy(listed), strict=True)
    return {text: first.setdefault(key, shown) for text, key, shown in spellings}
