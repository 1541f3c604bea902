"""A result as a file, in the form that the file's name asks for."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from popmatch import words
from popmatch.errors import InputError
from popmatch.io.write.target import replace_file

if TYPE_CHECKING:
    from popmatch.api.result import Result
    from popmatch.io.read.reading import Reading
    from popmatch.model.instance import Instance
    from popmatch.results.table import Table

SHEET_KINDS = (".csv", ".xlsx")
DATA_KINDS = (*SHEET_KINDS, ".json")


def write(result: "Result", path: str | os.PathLike[str]) -> None:
    """Write a result as `.csv`, `.xlsx` or `.json`, or its report as `.html`.

    The file is replaced in one step, so a failure leaves the old one whole. It takes time linear
    in what is written.

    Parameters
    ----------
    result : Result
    path : path
        Its ending says what to write. A CSV file holds the first sheet of the workbook.

    Raises
    ------
    InputError
        If the ending is unknown, the file cannot be written, or a CSV file would have no rows.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from popmatch import Instance, solve
    >>> with TemporaryDirectory() as folder:
    ...     write(solve(Instance({"Ann": ["Dune"]})), f"{folder}/result.csv")
    ...     Path(folder, "result.csv").read_text("utf-8-sig").split()
    ['person,item,rank', 'Ann,Dune,1']
    """
    if not hasattr(result, "presenter"):
        raise InputError(
            f"Expected a result, such as that of solve, not the type {type(result).__name__}."
        )
    is_report = kind_of(path, (*DATA_KINDS, ".html")) == ".html"
    warnings = result.instance.warnings
    data = report_bytes(result) if is_report else data_bytes(result, path, warnings=warnings)
    replace_file(path, data)


def kind_of(path: str | os.PathLike[str], kinds: tuple[str, ...]) -> str:
    kind = Path(path).suffix.lower()
    if kind not in kinds:
        raise InputError(
            f"Cannot tell what to write in {path}. End its name in {words.listing(kinds, 'or')}."
        )
    return kind


def data_bytes(
    result: "Result", path: str | os.PathLike[str], sheet: int = 0, warnings: Sequence[str] = ()
) -> bytes:
    """Return the result as JSON, as a workbook with the warnings, or one sheet of that as CSV."""
    from popmatch.io.write.formats import csv_bytes, json_bytes, xlsx_bytes

    kind = kind_of(path, DATA_KINDS)
    if kind == ".json":
        return json_bytes(result.to_dict())
    if kind == ".xlsx":
        return xlsx_bytes([*result.presenter.tables(), *warning_tables(warnings)])
    if not result.presenter.has_rows:
        raise InputError(f"There is no matching to put in {path}. Write .json, .xlsx or .html.")
    return csv_bytes(result.presenter.tables()[sheet])


def warning_tables(warnings: Sequence[str]) -> list["Table"]:
    """Return a workbook's sheet of warnings, if there are any."""
    from popmatch.results.table import Table

    return [Table("Warnings", {"warning": list(dict.fromkeys(warnings))})] if warnings else []


def market_bytes(
    instance: "Instance", path: str | os.PathLike[str], reading: "Reading | None" = None
) -> bytes:
    """Return the market itself, in a form that `read` opens. A workbook keeps the contacts."""
    from popmatch.api.inspect import Inspection

    contacts = (lambda: reading.contacts) if reading else dict
    return data_bytes(Inspection(instance=instance, contacts=contacts), path)


def letters_bytes(result: "Result", reading: "Reading", path: str | os.PathLike[str]) -> bytes:
    """Return the sheet to mail from. The result must hold a matching."""
    from popmatch.present.letters import letters_table

    return sheet_bytes(letters_table(result.presenter, reading), path)


def public_list_bytes(result: "Result", reading: "Reading", path: str | os.PathLike[str]) -> bytes:
    """Return who has what, with nobody's ranking. The result must hold a matching."""
    from popmatch.present.letters import public_table

    return sheet_bytes(public_table(result.presenter, reading), path)


def sheet_bytes(table: "Table", path: str | os.PathLike[str]) -> bytes:
    from popmatch.io.write.formats import csv_bytes, xlsx_bytes

    return csv_bytes(table) if kind_of(path, SHEET_KINDS) == ".csv" else xlsx_bytes([table])


def report_bytes(
    result: "Result", reading: "Reading | None" = None, command: str | None = None
) -> bytes:
    from popmatch.present.report.html import render

    return render(result.presenter, reading=reading, command=command).encode(
        errors="backslashreplace"
    )
