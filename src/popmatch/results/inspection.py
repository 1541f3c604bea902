"""A market itself, shown as `inspect` shows it and written as `generate` writes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from popmatch.results.result import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Inspection(Result):
    details: Sequence[tuple[str, str]] = ()  # how the files were read
    # Gives each person's name, id and email. It is slow on a large market, and seldom needed.
    contacts: Callable[[], Mapping[str, Mapping[str, str]]] = dict

    keys = ()

    def to_dict(self) -> dict[str, Any]:
        return self.instance.to_dict()
