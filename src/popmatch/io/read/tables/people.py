"""Who each row belongs to."""

from collections import defaultdict

import numpy as np

from popmatch import words
from popmatch.core.lists import Flags, Ids
from popmatch.errors import Remedy
from popmatch.io.read import limits
from popmatch.io.read.cells.sheet import Sheet
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.columns import address
from popmatch.io.read.tables.identity import contact_columns
from popmatch.io.read.tables.latest import latest_rows
from popmatch.io.read.tables.names import are_distinct, keys, tidy
from popmatch.io.read.tables.plan import Plan, possible_grades
from popmatch.io.read.tables.vocabulary import means_nothing

NOBODY = -1
_PREVIEW = "Survey Preview"  # as Qualtrics marks a test


def identify(sheet: Sheet, plan: Plan, options: ReadOptions, log: Log) -> tuple[list[str], Ids]:
    """Return the people, and for each row its person or `NOBODY`."""
    if plan.layout == "long" and len(plan.names) == 1:
        answered = sheet.filled([c.number for c in plan.choices])
        return _by_code(sheet, plan.names[0].number, answered, log)
    limits.require(len(sheet), limits.PEOPLE, "rows", sheet.place)
    parts = [sheet.column(c.number) for c in plan.names] or [[""] * len(sheet)]
    names = tidy(parts[0] if len(parts) == 1 else list(map(" ".join, zip(*parts, strict=True))))
    kept = _name_the_nameless(sheet, plan, names, log)
    spelled = keys(names)
    first = np.arange(len(names))  # the row that stands for each row's person
    if not are_distinct(spelled):
        rows = defaultdict(list)
        for row in np.flatnonzero(kept).tolist():
            rows[spelled[row]].append(row)
        repeated = [group for group in rows.values() if len(group) > 1]
        if plan.layout == "long":
            for group in repeated:
                first[group], kept[group[1:]] = group[0], False
        elif repeated := _without_copies(sheet, plan, repeated, kept, options, log):
            _settle(sheet, plan, names, repeated, kept, options, log)
    if plan.layout != "long" and options.duplicates != "separate":
        _warn_of_extra_people(sheet, plan, kept, log)
    person = np.where(kept, np.cumsum(kept) - 1, NOBODY).astype(np.int32)[first]
    return names if kept.all() else [names[row] for row in np.flatnonzero(kept)], person


def _warn_of_extra_people(sheet: Sheet, plan: Plan, kept: Flags, log: Log) -> None:
    """One email under two names may be a second submission, and a preview is nobody's."""
    for column in plan.ignored:
        if column.emails and column.variety > 0.4:
            codes = sheet.codes[:, column.number] * kept
            twins = np.flatnonzero((np.bincount(codes)[codes] > 1) & (codes > 0)).tolist()
            if twins:
                log.warn(
                    f"{sheet.place}, {sheet.rows(twins)}: one email is under several names, which "
                    "were read as different people.",
                    Remedy("Go by email", {"name_column": address(sheet, column.number)}),
                )
        elif _PREVIEW in column.cells:
            rows = [r for r, cell in enumerate(sheet.column(column.number)) if _PREVIEW in cell]
            log.warn(f"{sheet.place}, {sheet.rows(rows)}: a survey preview was read as a person.")


def _by_code(sheet: Sheet, column: int, answered: Flags, log: Log) -> tuple[list[str], Ids]:
    """Number the people of a long table, in which a name left blank is the one above."""
    codes = sheet.codes[:, column]
    if len(blank := np.flatnonzero((codes == 0) & answered)):
        above = np.maximum.accumulate(np.where(codes > 0, np.arange(len(codes)), 0))
        codes = np.where(answered, codes[above], codes)
        for rows, fate in (
            (blank[codes[blank] == 0], "no name, so skipped"),
            (blank[codes[blank] > 0], "no name, so read as the person above"),
        ):
            if len(rows):
                log.warn(f"{sheet.place}, {sheet.rows(rows.tolist())}: {fate}.")
    used, first = np.unique(codes, return_index=True)
    used = used[np.argsort(first)]
    used = used[used > 0]
    limits.require(len(used), limits.PEOPLE, "people", sheet.place)
    names = tidy(sheet.decode(used))
    people: dict[str, tuple[int, str]] = {}
    person = np.full(len(sheet.texts), NOBODY, np.int32)
    spellings = zip(keys(names), names, strict=True)
    person[used] = [people.setdefault(key, (len(people), name))[0] for key, name in spellings]
    shown = [name for _, name in people.values()]
    if variants := sorted(set(names) - set(shown)):
        log.warn(f"{sheet.place}: {words.listing(variants)} matched a name spelled another way.")
    return shown, person[codes]


def _name_the_nameless(sheet: Sheet, plan: Plan, names: list[str], log: Log) -> Flags:
    """Name by their row those who made choices. Return which rows are people."""
    kept = np.ones(len(names), np.bool_)
    if all(names):
        return kept
    nameless = np.flatnonzero([not name for name in names])
    texts, which = sheet.distinct(sheet.codes[nameless][:, [c.number for c in plan.choices]])
    answered = np.array([not means_nothing(text) for text in texts], np.bool_)[which].any(axis=1)
    kept[nameless] = answered
    for row in nameless[answered].tolist():
        names[row] = f"Row {sheet.lines[row]}"
    for rows, fate in (
        (nameless[answered], "no name, so the row's number stands for it"),
        (nameless[~answered], "no name and no choices, so skipped"),
    ):
        if len(rows):
            log.warn(f"{sheet.place}, {sheet.rows(rows.tolist())}: {fate}.")
    return kept


def _without_copies(
    sheet: Sheet, plan: Plan, repeated: list[list[int]], kept: Flags, options: ReadOptions, log: Log
) -> list[list[int]]:
    """Keep one of the rows that differ only in their time. Return the groups that differ more."""
    if options.duplicates is not None or (plan.layout == "choices" and len(plan.choices) == 1):
        return repeated  # namesakes may well share a single choice
    columns = [c.number for c in plan.choices + plan.ignored if c in plan.choices or not c.times]
    differing, copies = [], []
    for rows in repeated:
        cells = sheet.codes[np.ix_(rows, columns)]
        if (cells == cells[0]).all():
            copies += rows[1:]
        else:
            differing.append(rows)
    if copies:
        kept[copies] = False
        log.warn(
            "the same as an earlier row, so read once.",
            Remedy("Read them as different people", {"duplicates": "separate"}),
            place=f"{sheet.place}, {sheet.rows(sorted(copies))}",
        )
    return differing


def _settle(
    sheet: Sheet,
    plan: Plan,
    names: list[str],
    repeated: list[list[int]],
    kept: Flags,
    options: ReadOptions,
    log: Log,
) -> None:
    """Apply the rule for names on several rows to `names` and `kept`, or ask for one."""
    duplicates = options.duplicates
    if duplicates is None:
        _ask(sheet, plan, names, repeated, log)
    who = words.listing([names[rows[0]] for rows in repeated])
    if duplicates == "separate":
        taken = set(names)
        for rows in repeated:
            alike = len({names[row] for row in rows}) < len(rows)
            for row in rows if alike else ():
                while names[row] in taken:
                    names[row] += f" (row {sheet.lines[row]})"
        log.warn(
            f"{sheet.place}: each row of {who} was read as a separate person. They go by their "
            "row's number, which a new export may change.",
            *_by_email(sheet, plan),
        )
        return
    if duplicates == "latest":
        winners = latest_rows(sheet, plan.ignored, repeated, options.date_order, log)
    else:
        winners = [rows[0] if duplicates == "first" else rows[-1] for rows in repeated]
    for rows in repeated:
        kept[rows] = False
    kept[winners] = True
    log.warn(f"{sheet.place}: only the {duplicates} row was kept for {who}.")
    _warn_of_namesakes(sheet, plan, names, repeated, log)


def _warn_of_namesakes(
    sheet: Sheet, plan: Plan, names: list[str], repeated: list[list[int]], log: Log
) -> None:
    """A form may number its answers, so an id counts only where there is no email."""
    contacts = contact_columns(plan.names, plan.ignored)
    if not (columns := contacts.get("email") or contacts.get("id")):
        return
    [column] = columns
    cells = keys(sheet.column(column))
    if doubted := [names[rows[0]] for rows in repeated if len({cells[r] for r in rows} - {""}) > 1]:
        log.warn(
            f"the rows of {words.listing(doubted)} differ in {sheet.heading(column)}, and were "
            "read as one person's.",
            Remedy("Tell people apart by that column", {"name_column": address(sheet, column)}),
            place=sheet.place,
        )


def _ask(sheet: Sheet, plan: Plan, names: list[str], repeated: list[list[int]], log: Log) -> None:
    cases = [f"{words.quoted(names[rows[0]])} on {sheet.rows(rows)}" for rows in repeated[:4]]
    answers = [
        Remedy("Keep the last of each", {"duplicates": "last"}),
        Remedy("Keep the first", {"duplicates": "first"}),
        Remedy("Read them as different people", {"duplicates": "separate"}),
    ]
    if any(column.times for column in plan.ignored):
        answers.insert(0, Remedy("Keep the latest of each", {"duplicates": "latest"}))
    answers += _by_email(sheet, plan)
    if len(plan.choices) == 1 and plan.layout == "choices":
        for grade in possible_grades(plan)[:1]:
            columns = tuple(address(sheet, c.number) for c in (*plan.choices, grade))
            action = f"Read each row as one choice, graded by {sheet.heading(grade.number)}"
            answers.append(Remedy(action, {"layout": "long", "choice_columns": columns}))
        answers.append(Remedy("Read each row as one choice, best first", {"layout": "long"}))
    within = f", column {sheet.heading(plan.names[0].number)}" if plan.names else ""
    log.problem(
        f"{sheet.place}{within}: the same name is on several rows: "
        f"{words.joined(cases, len(repeated))}.",
        *answers,
    )


def _by_email(sheet: Sheet, plan: Plan) -> list[Remedy]:
    emails = [address(sheet, c.number) for c in plan.ignored if c.emails and c.filled == len(sheet)]
    return [
        Remedy(f"Tell people apart by {words.quoted(by)}", {"name_column": by}) for by in emails[:1]
    ]
