"""All the popular matchings, in words and tables."""

from decimal import MAX_EMAX, ROUND_DOWN, ROUND_HALF_EVEN, Context

import numpy as np

from popmatch import words
from popmatch.core.lists import UNPLACED
from popmatch.errors import Blank
from popmatch.present.presenter import Presenter
from popmatch.present.summary import Step, Summary
from popmatch.results.alternatives import Alternatives
from popmatch.results.table import Coded, Table

_IN_FULL = 10**15
_MOST_SHOWN = 10_000  # people, in the summary's table


class AlternativesPresenter(Presenter[Alternatives]):
    @property
    def has_rows(self) -> bool:
        return self.result.count > 0

    def reason(self, person: int) -> str:
        who, options = words.name(self.instance.people[person]), self.result.options
        if not self.result.count:
            return f"No popular matching exists, so {who} has nothing in one."
        if options.start[person + 1] - options.start[person] == 1:
            return f"Every popular matching gives {who} {self._possible(person)}."
        return f"A popular matching may give {who} {self._possible(person)}, and no other."

    def own_summary(self) -> Summary:
        result = self.result
        if not result.count:
            verdict = "No popular matching exists: every matching loses a vote to another."
            return Summary("no", verdict, steps=[Step("solve", {}, "To see why, and the ways on")])
        if result.count == 1 and result.exact:
            return Summary("yes", "There is exactly 1 popular matching.")
        options, people = result.options, len(self.instance.people)
        undecided = np.flatnonzero(options.lengths > 1)
        facts = [f"They differ for {len(undecided):,} of {words.people(people)}."]
        if at_risk := np.count_nonzero(options.item[options.start[undecided + 1] - 1] == UNPLACED):
            are = "is" if at_risk == 1 else "are"
            facts.append(f"Of those, {at_risk:,} {are} placed in some and unplaced in others.")
        steps = []
        if not result.exact:
            facts.append("Counting stopped at its limit. What each person may hold is exact.")
            steps.append(Step("alternatives", {"limit": Blank("N")}, "To count for longer"))
        rows = [(self.instance.texts[0][a], self._possible(a)) for a in undecided[:_MOST_SHOWN]]
        table = Table.of_rows("Undecided", ("person", "may hold"), rows)
        verdict = f"There are {count_text(result.count, result.exact)} popular matchings."
        is_whole = len(undecided) <= _MOST_SHOWN
        return Summary("yes", verdict, facts, table if is_whole else None, steps=steps)

    def own_tables(self) -> list[Table]:
        if not self.result.count:
            return [self.summary_table()]
        (people, items, _), options = self.instance.texts, self.result.options
        owner, rank = options.owner, np.where(options.item == UNPLACED, 0, options.rank)
        possible = Table(
            "Possible",
            {
                "person": Coded(people, owner),
                "item": Coded(items, options.item),
                "rank": Coded(range(1, rank.max(initial=0) + 1), rank - 1),
                "held in": Coded(["all", "some"], (options.lengths > 1).astype(np.int8)[owner]),
            },
        )
        return [possible, self.summary_table()]

    def _possible(self, person: int) -> str:
        options, items = self.result.options, self.instance.items
        held = options.item[options.span(person)].tolist()
        return words.listing(["nothing" if b == UNPLACED else items[b] for b in held], "or", 8)


def count_text(count: int, exact: bool) -> str:
    """Return "12", "at least 12", or three digits of a long count: "about 1.23 × 10^45"."""
    if count < _IN_FULL:
        return f"{count:,}" if exact else f"at least {count:,}"
    # Only the leading bits are turned into decimal, as all of them would take quadratic time.
    dropped = max(count.bit_length() - 128, 0)
    close = Context(prec=30, rounding=ROUND_DOWN, Emax=MAX_EMAX)
    value = close.multiply(count >> dropped, close.power(2, dropped))
    short = Context(prec=3, rounding=ROUND_HALF_EVEN if exact else ROUND_DOWN, Emax=MAX_EMAX)
    digits, power = f"{short.plus(value):.2e}".split("e+")
    return f"{'about' if exact else 'at least'} {digits} × 10^{power}"
