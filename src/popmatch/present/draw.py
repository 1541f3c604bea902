"""A draw from a published lottery, in words and tables."""

from popmatch import words
from popmatch.present.presenter import Presenter
from popmatch.present.summary import Summary
from popmatch.results.draw import Draw
from popmatch.results.table import Column, Table


class DrawPresenter(Presenter[Draw]):
    def own_summary(self) -> Summary:
        result, everyone = self.result, words.people(len(self.result.assignment))
        verdict = f"The draw of seed {result.seed}: {result.placed:,} of {everyone} placed."
        facts = [
            f"The SHA-256 hash of the seed begins {result.hash}, so the ticket is "
            f"{result.ticket:.6f}. That falls in draw {result.number:,} of {result.among:,}."
        ]
        if result.filled:
            facts.append(f"Also in a spare seat, not chosen: {words.listing(result.filled)}.")
        return Summary("yes", verdict, facts, self._assignment())

    def own_tables(self) -> list[Table]:
        return [self._assignment(), self.summary_table()]

    def reason(self, person: int) -> str:
        result, label = self.result, self.instance.people[person]
        item = result.assignment[label]
        has = "is unplaced" if item is None else f"has {words.name(item)}"
        spare = ", a spare seat that they did not choose," if label in result.filled else ""
        return f"{words.name(label)} {has}{spare} in the draw of seed {result.seed}."

    def letters(self) -> Table:
        """Return the sheet to mail from. A lottery holds no addresses, so it has only the names."""
        table, filled = self._assignment(), set(self.result.filled)
        lot = f"This was drawn from the published lottery, with the seed {self.result.seed}."
        reasons = []
        for person, item in self.result.assignment.items():
            has = "You have no seat" if item is None else f"You have {words.name(item)}"
            spare = ", a spare seat that you did not choose" if person in filled else ""
            reasons.append(f"{has}{spare}. {lot}")
        return Table("Letters", {**table.columns, "reason": reasons})

    def _assignment(self) -> Table:
        assignment, filled = self.result.assignment, set(self.result.filled)
        columns: dict[str, Column] = {
            "person": [str(person) for person in assignment],
            "item": [None if item is None else str(item) for item in assignment.values()],
        }
        if filled:
            columns["filled"] = ["yes" if person in filled else None for person in assignment]
        return Table("Assignment", columns)
