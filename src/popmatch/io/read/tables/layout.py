"""Deciding how a table of preferences is laid out: weigh every reading, and take one or ask."""

from dataclasses import replace

from popmatch import words
from popmatch.errors import Blank, Finding, InputError, Remedy
from popmatch.io.read.cells.sheet import Sheet, letter
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.tables import doubts, identity
from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.candidates import choices, grid, long
from popmatch.io.read.tables.candidates.evidence import CLEAR_LEAD, PLAUSIBLE, Candidate, Sample
from popmatch.io.read.tables.columns import Column, address, headings, locate, profile
from popmatch.io.read.tables.names import Names
from popmatch.io.read.tables.plan import LAYOUTS, Plan
from popmatch.io.read.tables.trial import Trial

_WEIGHERS = {
    "choices": choices.as_choices,
    "ranking": choices.as_ranking,
    "grid": grid.as_grid,
    "long": long.as_long,
}
_MOST_OFFERED = 5
_GRADES_EXPECTED = 0.75  # added to a score, where the user says what the grades mean


def plan(sheet: Sheet, known: Names | None, options: ReadOptions, log: Log) -> Plan:
    """Return the reading that clearly scores best among those that the options allow."""
    columns = profile(sheet)
    picked = _named(sheet, columns, options.choice_columns, "choice_columns", log)
    rest = [c for c in columns if c not in picked]
    if options.name_column is None:
        doubts.ask_of_neighbours(sheet, columns, log)
        names = identity.name_columns(rest, len(sheet), known)
        if len(names) == 1 and not picked and identity.may_be_choices(names[0], columns):
            raise _ask_of_names(sheet, names[0], log)
    else:
        wanted = () if options.name_column == "none" else (options.name_column,)
        names = _named(sheet, columns, wanted, "name_column", log)
    free = [c for c in picked or columns if c not in names]
    sample = Sample(sheet, names, free, known, scored=options.values == "score")
    named = options.name_column is not None or bool(identity.headed_names(rest, len(sheet)))
    found = _obeying(sample, options) if picked else _proposed(sample, named, options.layout)

    def score(candidate: Candidate) -> float:
        graded = options.values is not None and candidate.layout in ("grid", "long")
        return sample.score(candidate) + (_GRADES_EXPECTED if graded else 0)

    def as_plan(candidate: Candidate) -> Plan:
        ignored = [c for c in columns if c not in {*candidate.names, *candidate.columns}]
        names = candidate.names
        if not names and options.name_column is None:
            names = identity.among_the_rest(ignored, len(sheet))
        return Plan(
            candidate.layout, names, candidate.columns, [c for c in ignored if c not in names]
        )

    ranked = sorted(((score(c), c) for c in found), key=lambda pair: -pair[0])
    if not ranked or (ranked[0][0] < PLAUSIBLE and not (picked or options.layout)):
        raise _unrecognised(sample, log)
    trial, plans, close = Trial(sheet, known, options), [as_plan(ranked[0][1])], 1
    for points, candidate in ranked[1 : 3 * _MOST_OFFERED]:
        rival = as_plan(candidate)
        is_close = ranked[0][0] - points < CLEAR_LEAD or _are_twins(ranked[0][1], candidate)
        if points < PLAUSIBLE or len(plans) == _MOST_OFFERED:
            break
        if all(trial.differ(rival, other) if is_close else rival != other for other in plans):
            plans.insert(close if is_close else len(plans), rival)
            close += is_close
    if close > 1:
        cause = f"this table can be read in {len(plans)} ways, and none is clearly right."
        raise log.fatal(cause, *trial.offers(plans), place=sheet.place)
    best = plans[0]._replace(rivals=plans[1:3])
    doubts.ask(trial, best, log)
    return best


def _are_twins(best: Candidate, other: Candidate) -> bool:
    """Whether a table has a second list of the same items, as for a second day."""
    lists = other.layout == "ranking" or (other.layout == "choices" and len(other.columns) > 1)
    apart = other.layout == best.layout and set(best.columns).isdisjoint(other.columns)
    varied = other.shape >= (0.5 if other.layout == "ranking" else 0.25)
    if not lists or not apart or not varied or other.wording < best.wording:
        return False
    avoided = any(v.AVOID.occur(column.header) for column in other.columns)
    return not avoided and Names(list(set(best.items))).share(other.items) >= 0.5


def _named(
    sheet: Sheet, columns: list[Column], wanted: tuple[str, ...], option: str, log: Log
) -> list[Column]:
    by_number = {column.number: column for column in columns}
    numbers = [c for text in wanted for c in locate(sheet, text, option, log)]
    found = [by_number[c] for c in dict.fromkeys(numbers) if c in by_number]
    if wanted and not found:
        raise log.fatal(
            f"{sheet.place}: column {words.listing(wanted)} is empty.",
            Remedy("Name another", {option: Blank("COLUMN")}),
        )
    return found


def _proposed(sample: Sample, named: bool, layout: str | None) -> list[Candidate]:
    """Return every reading; or those in `layout`, with the plainest if nothing suggests one."""
    found = list(choices.propose(sample))
    listing = [c for c in found if c.layout == "ranking" or len(c.columns) > 1]
    unfit = {column for c in listing if c.wording == 1 or c.shape == 1 for column in c.columns}
    found += grid.propose(sample)
    found += long.propose(sample, named, set() if layout == "long" else unfit)
    if layout is None:
        return _without_false_grids(sample, found)
    fitting = [c for c in found if c.layout == layout and c.shape >= 0]
    rest = [c for c in sample.free if not c.aside and not c.times]
    if fitting or not rest:
        return fitting
    if layout in ("choices", "grid"):
        return [_WEIGHERS[layout](sample, rest)]
    lone = [c.columns for c in found if c.layout == "choices" and len(c.columns) == 1]
    return [_WEIGHERS[layout](sample, columns) for columns in lone or [[c] for c in rest]]


def _without_false_grids(sample: Sample, found: list[Candidate]) -> list[Candidate]:
    """Where people have several rows, a grade and an age side by side are no grid of scores."""
    repeated = not any(c.variety > 0.75 for c in sample.names)
    if repeated and any(c.layout == "long" and c.shape >= 0.35 for c in found):
        return [c for c in found if c.layout != "grid" or c.shape > 0.8]
    return found


def _obeying(sample: Sample, options: ReadOptions) -> list[Candidate]:
    """Return the readings that use exactly the columns that the user named, in their order."""
    columns = sample.free
    cause = None
    if not columns:
        cause = "the column of names cannot hold the choices too."
    elif options.layout == "long" and len(columns) > 2:
        cause = f"{LAYOUTS['long']} has an item and its rank or score, not {len(columns)} columns."
    if cause:
        raise InputError.listing(
            [Finding(cause, settings={"choice_columns": options.choice_columns})]
        )
    if options.layout:
        return [_WEIGHERS[options.layout](sample, columns)]
    found = [choices.as_choices(sample, columns), grid.as_grid(sample, columns)]
    if len(columns) == 2 and any(c.graded or c.worded for c in columns):
        found.append(long.as_long(sample, columns))
    # A column of lists is not one choice.
    lists = [c for c in choices.propose(sample) if c.layout == "ranking" and c.columns == columns]
    return lists or [replace(c, shape=max(c.shape, -0.25)) for c in found]


def _ask_of_names(sheet: Sheet, column: Column, log: Log) -> InputError:
    return log.fatal(
        f"{sheet.place}: column {sheet.heading(column.number)} could name the people, or be one "
        "more column of their choices.",
        Remedy("Read it as names", {"name_column": letter(column.number)}),
        Remedy("Read it as choices", {"name_column": "none"}),
    )


def _unrecognised(sample: Sample, log: Log) -> InputError:
    sheet = sample.sheet
    if any(v.COPIES.are(c.header) or v.COST.are(c.header) for c in sample.free):
        return log.fatal(
            f"{sheet.place} looks like a table of items, not of people's choices.",
            Remedy("Give the choices first, and this file as the items", {"items": Blank("FILE")}),
        )
    if sheet.width == 1:
        spaced = Remedy("Split its rows at spaces", {"separator": "space"})
        return log.fatal(
            f"{sheet.place} has only one column, so no choices were found.",
            "Put a name and then choices on each row, between commas, semicolons or tabs",
            spaced if "separated" in sheet.form else "",
        )
    rest = [c.number for c in sample.free if not c.aside and not c.times]
    offer = Remedy(
        f"Read {headings(sheet, rest, 4)} as choices, best first",
        {"layout": "choices", "choice_columns": tuple(address(sheet, c) for c in rest)},
    )
    return log.fatal(
        f"{sheet.place}: cannot tell which of {headings(sheet, list(range(sheet.width)), 8)} "
        "hold the choices.",
        Remedy("Name them", {"choice_columns": Blank("COLUMNS"), "name_column": Blank("COLUMN")}),
        offer if rest else "",
    )
