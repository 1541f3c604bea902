"""What every result can do."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, ClassVar

from popmatch.errors import InputError
from popmatch.model.document import FORMAT
from popmatch.model.figures import plain
from popmatch.model.instance import Instance
from popmatch.results.summary import Summary
from popmatch.results.table import Table


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC):
    """An answer about `instance`. Printing it gives the summary that the command prints."""

    instance: Instance

    format: ClassVar[int] = FORMAT
    keys: ClassVar[tuple[str, ...]]  # the attributes that make up the JSON form

    @abstractmethod
    def summary(self) -> Summary: ...

    @abstractmethod
    def tables(self) -> list[Table]:
        """Return the sheets of a workbook. A CSV file holds the first."""

    @property
    def has_rows(self) -> bool:
        """Whether there is an answer to put in a CSV file."""
        return True

    def reason(self, person: int) -> str:
        """Say what this result means for the person of this number."""
        raise InputError("This result holds no matching to explain. Explain that of solve instead.")

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form: labels as strings, and no key that does not apply."""
        twin = replace(self, instance=self.instance.as_text())
        values = {key: getattr(twin, key) for key in ("format", *self.keys)}
        return {
            key: plain(value) if isinstance(value, Decimal) else value
            for key, value in values.items()
            if value is not None
        }

    def summary_table(self) -> Table:
        summary = self.summary()
        rows: list[tuple[str, float | None]] = [
            (x, None) for x in (summary.verdict, *summary.facts)
        ]
        return Table.of_rows("Summary", ("summary", "people"), [*rows, *summary.bars])

    def __str__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        from popmatch.present.report.html import (
            fragment,  # the one import that runs upward, for notebooks
        )

        return fragment(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary().verdict}>"
