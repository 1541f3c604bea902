"""What can be said of any result. The terminal, the workbook and the report only render this."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from popmatch.errors import InputError
from popmatch.present.summary import Summary
from popmatch.results.result import Result
from popmatch.results.table import Table

R = TypeVar("R", bound=Result, covariant=True)


class Presenter(ABC, Generic[R]):
    def __init__(self, result: R) -> None:
        self.result, self.instance = result, result.instance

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
        """Say what the result means for the person of this number."""
        raise InputError("This result holds no matching to explain.", "Explain that of solve")

    def summary_table(self) -> Table:
        summary = self.summary()
        rows: list[tuple[str, float | None]] = [
            (x, None) for x in (summary.verdict, *summary.facts)
        ]
        return Table.of_rows("Summary", ("summary", "people"), [*rows, *summary.bars])
