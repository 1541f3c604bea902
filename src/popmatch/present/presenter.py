"""What can be said of any result. The terminal, the workbook and the report only render this."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Generic, TypeVar

from popmatch.errors import InputError
from popmatch.model.matching import Matching
from popmatch.present import rules
from popmatch.present.changes import changes_headline, changes_table
from popmatch.present.clash import clash_summary, clash_tables
from popmatch.present.summary import Summary
from popmatch.results.result import Result
from popmatch.results.table import Table

R = TypeVar("R", bound=Result, covariant=True)


class Presenter(ABC, Generic[R]):
    def __init__(self, result: R) -> None:
        self.result, self.instance = result, result.instance

    @abstractmethod
    def own_summary(self) -> Summary:
        """Sum up the answer. What the rules add is left to `summary`."""

    @abstractmethod
    def own_tables(self) -> list[Table]:
        """Return the answer's sheets. Those of the rules are left to `tables`."""

    def summary(self) -> Summary:
        instance, terms, matching = self.instance, self.result.terms, self.matching
        if self.result.conflict is not None:
            return clash_summary(instance, terms, self.result.conflict)
        own = self.own_summary()
        facts = [*own.facts, *rules.rule_facts(instance, terms, matching)]
        summary = replace(own, facts=facts, steps=rules.carried_on(own.steps, instance, terms))
        if terms.previous is None or matching is None:
            return summary
        verdict = f"{changes_headline(terms, matching)} {own.verdict}"
        return replace(summary, verdict=verdict, changes=changes_table(instance, terms, matching))

    def tables(self) -> list[Table]:
        """Return the sheets of a workbook. A CSV file holds the first."""
        instance, terms, matching = self.instance, self.result.terms, self.matching
        if self.result.conflict is None:
            tables = self.own_tables()
        else:
            tables = [self.summary_table(), *clash_tables(instance, self.result.conflict)]
        if terms.previous is not None and matching is not None:
            tables.insert(1, changes_table(instance, terms, matching))
        if terms.cancelled:
            tables.append(rules.cancelled_table(instance, terms, matching))
        if in_force := rules.rules_table(instance, terms):
            tables.append(in_force)
        return tables

    @property
    def matching(self) -> Matching | None:
        """The one matching that the result gives, if it gives one."""
        return None

    @property
    def rivals(self) -> str:
        """What a verdict is about, as in "no … beats it": "matching", or a narrower phrase."""
        return rules.rivals(self.instance, self.result.terms)

    @property
    def has_rows(self) -> bool:
        """Whether there is an answer to put in a CSV file."""
        return self.result.conflict is None

    def reason(self, person: int) -> str:
        """Say what the result means for the person of this number."""
        raise InputError("This result holds no matching to explain.", "Explain that of solve")

    def summary_table(self) -> Table:
        summary = self.summary()
        rows: list[tuple[str, float | None]] = [
            (x, None) for x in (summary.verdict, *summary.facts)
        ]
        return Table.of_rows("Summary", ("summary", "people"), [*rows, *summary.bars])
