"""A market itself, shown as `inspect` shows it and written as `generate` writes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from popmatch.results.result import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Inspection(Result):
    details: Sequence[tuple[str, str]] = ()  # how the files were read

    keys = ()

    def to_dict(self) -> dict[str, Any]:
        return self.instance.to_dict()
