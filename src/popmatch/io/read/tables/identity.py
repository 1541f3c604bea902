"""Finding the column that says who each row is."""

import re
from decimal import Decimal

from popmatch.io.read.tables import vocabulary as v
from popmatch.io.read.tables.columns import Column, names_in
from popmatch.io.read.tables.header import is_label
from popmatch.io.read.tables.names import Names, keys
from popmatch.io.read.tables.numbers import readings

_LIST_MARK = re.compile("[;>→{]")
_ANSWER = v.Words("submission response entry token")
_CHILD = v.Words("child son daughter")
_FRACTION = re.compile(r"-?0?[.,][0-9]+")


def name_columns(columns: list[Column], rows: int, known: Names | None) -> list[Column]:
    """Return the column of names, or those of given names and surnames; none if it has none."""
    return headed_names(columns, rows) or _by_cells(_usable(columns, rows), rows, known)


def headed_names(columns: list[Column], rows: int) -> list[Column]:
    """Return the same, if their headers say what they are."""
    plain = [c for c in _usable(columns, rows) if not _about_choices(c)]
    return _by_header([c for c in plain if 2 * c.filled > rows]) or _by_header(plain)


def among_the_rest(ignored: list[Column], rows: int) -> list[Column]:
    """Return a column that tells the rows apart, wherever it stands, once the choices are known."""
    full = [c for c in _usable(ignored, rows) if 2 * c.filled > rows and c.variety > 0.8]
    texts = [c for c in full if _may_be_names(c) and not _about_choices(c)]
    return (texts or [c for c in full if c.emails])[:1]


def _usable(columns: list[Column], rows: int) -> list[Column]:
    # An anonymous form still has its "Name" and "Email", but they are blank or all alike.
    return [c for c in columns if c.filled and not (c.times or c.annex or _anonymous(c, rows))]


def _may_be_names(column: Column) -> bool:
    sentences = column.mostly(lambda cell: len(cell.split()) > 4 or cell[0].isdecimal())
    return not (column.graded or column.worded or column.aside or sentences)


def contact_columns(names: list[Column], others: list[Column]) -> dict[str, list[int]]:
    """Return the columns of people's names, ids and emails, for those that the table has."""
    columns = [c for c in names + others if c.cells and not c.times and not _about_choices(c)]
    emails = [c for c in columns if c.emails]
    ids = [c for c in columns if v.ID.occur(c.header) and not c.emails]
    ids.sort(key=lambda c: (not v.PERSON.occur(c.header), c.cells[:2] == ["1", "2"]))
    rest = [c for c in columns if c not in emails + ids]
    found = {
        "name": _by_header(rest) or [c for c in names if c in rest],
        "id": ids[:1],
        "email": emails[:1],
    }
    return {kind: [c.number for c in its] for kind, its in found.items() if its}


def may_be_choices(names: Column, columns: list[Column]) -> bool:
    """Whether the column taken for names is just like the others, under no telling header."""
    others = [c for c in columns if c is not names and c.cells]
    hinted = any(is_label(c.header) or c.stem or c.question for c in columns)
    if hinted or len(others) < 2 or any(w.occur(names.header) for w in (v.PERSON, v.NAME, v.ID)):
        return False
    if not names.numeric:
        return names_in(others).share(names.cells) > 0.8
    own, *rest = ([min(x.values()) for x in map(readings, c.cells) if x] for c in [names, *others])
    counts_up = all(map(Decimal.__lt__, own, own[1:]))
    return not counts_up and all(rest) and max(own) <= 4 * max(map(max, rest))


def _anonymous(column: Column, rows: int) -> bool:
    return rows > 1 and column.mostly(lambda cell: cell.lower().startswith(("anonym", "anónim")))


def _about_choices(column: Column) -> bool:
    subjects = (v.ITEM, v.CHOICE, v.GROUP, v.REMARK)
    return any(words.occur(column.header) for words in subjects) or (
        bool(column.question) and column.graded
    )


def _names_the_person(column: Column) -> bool:
    """Whether a header is like "Child's name", which goes before "Parent's name"."""
    terms = [t for t in v.terms(column.header) if t not in ("s", "of", "your", "or")]
    rest = [t for t in terms if not (v.PERSON.are(t) or _CHILD.are(t))]
    is_name = any(kind.are(" ".join(rest)) for kind in (v.NAME, v.GIVEN_NAME, v.SURNAME))
    is_child = not rest and column.personal and _CHILD.occur(column.header)  # "Your daughter"
    return is_child or (is_name and len(rest) < len(terms))


def _fills_in_for(column: Column, other: Column) -> bool:
    """Whether "Your name" is that of a parent, who answers for whoever the other column names."""
    if not _names_the_person(other) or v.EMAIL.occur(other.header):
        return False
    is_whole = 2 * other.filled > column.filled
    return is_whole and ("your" in v.terms(column.header) or _CHILD.occur(other.header))


def _by_header(columns: list[Column]) -> list[Column]:
    texts = sorted((c for c in columns if not c.graded), key=_names_the_person, reverse=True)
    given = [c for c in texts if v.GIVEN_NAME.occur(c.header)][:1]
    family = [c for c in texts if v.SURNAME.occur(c.header) and c not in given][:1]
    whole = [c for c in columns if v.NAME.are(c.header) and c not in given]
    whole = [c for c in whole if not any(_fills_in_for(c, other) for other in texts)]
    if given and not family:  # in "Vorname, Name" and "Prénom, Nom", the plain word is the surname
        family = [c for c in whole if abs(c.number - given[0].number) == 1][:1]
        whole = [c for c in whole if c not in family]
    if given and family and not whole:
        return given + family
    candidates = (
        whole,
        [c for c in texts if _names_the_person(c) and not v.EMAIL.occur(c.header)],
        [c for c in texts if v.PERSON.are(c.header) and c.personal],
        [c for c in texts if v.NAME.occur(c.header) and not v.EMAIL.occur(c.header)],
        [c for c in columns if v.PERSON.are(c.header)],
        given + family,
        [c for c in texts if v.EMAIL.occur(c.header) and not v.PERSON.are(c.header)],
        [c for c in columns if v.PERSON.occur(c.header) and v.ID.occur(c.header)],
    )
    return next((found[:1] for found in candidates if found), [])


def _by_cells(columns: list[Column], rows: int, known: Names | None) -> list[Column]:
    """Of the columns before the choices, take one that tells the rows apart: words, if any do."""
    leading: list[Column] = []
    past_grades = False
    for column in columns:
        if not _holds_choices(column, columns, known, first=not leading):
            if 2 * column.filled > rows and (column.personal or not past_grades):
                leading.append(column)
        elif column.graded and not column.question and not _is_numbered_choice(column):
            past_grades |= any(c.variety > 0.8 for c in leading)  # or else it is an age or a class
        elif any(c.variety > 0.5 for c in leading) or _is_numbered_choice(column):
            break
    telling = [c for c in leading if _may_be_names(c) or c.emails or _is_an_id(c)] or leading
    most = max((c.variety for c in telling if not c.graded), default=0)
    leading = [c for c in leading if c.variety >= 0.8 * most and (c.variety > 0.4 or not c.aside)]
    texts = [c for c in leading if _may_be_names(c)]
    texts.sort(key=lambda c: _ANSWER.occur(c.header))
    if len(columns) > 2 and (people := [c for c in texts if c.personal and c is not columns[-1]]):
        return people[:1]
    texts = texts or [c for c in leading if c.emails]
    if leading and texts and len(columns) > 3 and not _is_an_id(leading[0]):
        return texts[:1]
    return leading[:1]


def _is_numbered_choice(column: Column) -> bool:
    return column.ordinal or v.CHOICE.occur(column.stem or "")


def _is_an_id(column: Column) -> bool:
    """Whether a column holds people's codes: of one length, unlike a row's number or a mark."""
    if _ANSWER.occur(column.header):  # someone who answers twice has two of these
        return False
    return len(set(map(len, column.cells))) == 1 and len(column.cells[0]) > 3 and not column.aside


def _holds_choices(column: Column, columns: list[Column], known: Names | None, first: bool) -> bool:
    if _is_numbered_choice(column) or (not first and column.mostly(_LIST_MARK.search)):
        return True
    if column.graded:  # an id is whole, and repeats only in a long table, which is narrow
        headed = known is not None and known.has(column.header)
        return (
            headed
            or column.mostly(_FRACTION.fullmatch)
            or bool(column.question)
            or (column.variety < 0.7 and len(columns) > 3)
        )
    if known is not None:
        return known.share(column.cells) > 0.5 and (not first or column.variety < 0.9)
    others = {key for c in columns[:20] if c is not column for key in keys(c.cells)}
    shared = sum(key in others for key in keys(column.cells))
    return 2 * shared > len(column.cells) and (not first or column.variety < 0.9)
