"""What an item costs for one person: rows of person, item and cost, or a grid."""

from collections.abc import Hashable
from decimal import Decimal

import numpy as np

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.problems import Log
from popmatch.io.read.rules.directory import Directory
from popmatch.io.read.rules.grid import Cells, read_grid
from popmatch.io.read.rules.person_table import headed, item_column, person_table
from popmatch.io.read.tables import numbers
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import headings
from popmatch.model import figures
from popmatch.words import quoted


def read_pair_costs(
    sheet: Sheet, people: Directory, items: Directory, decimal: str | None, log: Log
) -> dict[Hashable, dict[Hashable, Decimal]]:
    """Return the costs that are stated. A blank leaves the item's own cost in force."""
    cells = read_grid(sheet, people, items, log) or _rows(sheet, people, items, log)
    values = _values(cells, decimal, log)
    costs: dict[Hashable, dict[Hashable, Decimal]] = {}
    for i in np.flatnonzero(cells.code).tolist():
        person, item = people.labels[cells.person[i]], items.labels[cells.item[i]]
        cost = values[cells.code[i]]
        if cost is not None and costs.setdefault(person, {}).setdefault(item, cost) != cost:
            log.problem(
                f"{quoted(item)} is given a second cost for {quoted(person)}.",
                "Keep one",
                place=cells.place(i),
            )
    if not costs:
        log.warn(f"{sheet.place} gives no costs.")
    pairs = words.count(sum(map(len, costs.values())), "pair")
    log.note("Pair costs", f"{sheet.place}: {pairs}, in {cells.shape}")
    return costs


def _rows(whole: Sheet, people: Directory, items: Directory, log: Log) -> Cells:
    table = person_table(headed(whole, people, items, log), people, items, log)
    sheet, item = table.sheet, item_column(table, items, log)
    rest = [c for c in table.others if c is not item and not v.ID.occur(c.header)]
    found = [c for c in rest if v.COST.occur(c.header)] or [c for c in rest if c.numeric]
    if len(found) != 1:
        rivals = headings(sheet, [column.number for column in found], 6)
        cause = f"each of {rivals} could be the cost." if found else "there is no column of costs."
        raise log.fatal(cause, 'Head one column "cost"', place=sheet.place)
    table.require_known(people, log)
    column = found[0].number
    item_of_row = items.require(sheet.column(item.number), sheet.at, log)
    log.check()
    return Cells(
        sheet,
        np.array(table.person, np.int32),
        np.array(item_of_row, np.int32),
        sheet.codes[:, column],
        lambda row: sheet.at(row, column),
        f"column {sheet.heading(column)}",
    )


def _values(cells: Cells, decimal: str | None, log: Log) -> dict[int, Decimal | None]:
    """Return the cost under each code that is used."""
    codes, first = np.unique(cells.code, return_index=True)
    texts = cells.sheet.decode(codes)

    def place(text: int) -> str:
        return cells.place(int(first[text]))

    values = numbers.parse(texts, decimal, place, log, points=cells.sheet.points)
    for i, (text, value) in enumerate(zip(texts, values, strict=True)):
        if value is not None:
            try:
                figures.cost(value, "this cost")
            except InputError as error:
                [finding] = error.findings
                log.problem(finding.cause, *finding.remedies, place=place(i))
        elif not v.means_nothing(text):
            log.problem(f"{quoted(text)} is not a number.", "Correct it", place=place(i))
    return dict(zip(codes.tolist(), values, strict=True))
