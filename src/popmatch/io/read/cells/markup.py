"""What a workbook's XML says and Calamine does not pass on.

Calamine gives an empty string for an error and for a formula with no stored result, says nothing
of hidden rows or struck text, and knows merged cells only in Excel's formats. Rows and columns
count from 0.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

Position: TypeAlias = tuple[int, int]

# A sheet with none of these is not parsed a second time.
_XLSX_SIGNS = re.compile(rb""" t=["']e["']| hidden=["'][1t]|<(?:\w+:)?f[ >/]""")
_ODS_SIGNS = (b"-spanned=", b":visibility=", b":formula=")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'][1t]""")


@dataclass
class Markup:
    errors: dict[Position, str] = field(default_factory=dict)
    uncalculated: list[Position] = field(default_factory=list)
    merged: list[tuple[Position, Position]] = field(default_factory=list)  # opposite corners
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck: list[Position] = field(default_factory=list)


def read_markup(archive: ZipFile) -> dict[str, Markup]:
    """Return the markup of each sheet that may have any, by title."""
    parts = archive.namelist()
    if "content.xml" in parts:
        return _ods(archive.read("content.xml"))
    if "xl/workbook.xml" not in parts:
        return {}
    book = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    struck = _struck_styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in parts else set()
    found = {}
    for sheet in map(_attributes, ElementTree.fromstring(book).iterfind("{*}sheets/{*}sheet")):
        part = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), "")))[1:]
        if part in parts and (_XLSX_SIGNS.search(xml := archive.read(part)) or struck):
            found[sheet["name"]] = _xlsx(xml, struck, is_stale=bool(_RECALCULATE.search(book)))
    return found


def column_number(letters: str) -> int:
    """Return 1 for A, and 27 for AA."""
    return sum((ord(letter) - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))


def _struck_styles(xml: bytes) -> set[str]:
    """Return the numbers of the cell styles whose font is struck through."""
    if b"strike" not in xml:
        return set()
    styles = ElementTree.fromstring(xml)
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {
        str(number)
        for number, strike in enumerate(strikes)
        if strike is not None and strike.get("val", "1") in ("1", "true")
    }
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in formats if style.get("fontId") in fonts}


def _xlsx(xml: bytes, struck: set[str], is_stale: bool) -> Markup:
    """`is_stale` says that the workbook asks to be calculated when it is opened."""
    markup, row = Markup(), -1
    results: dict[Position, str] = {}
    for name, element in _elements(xml, "col", "row"):
        is_hidden = element.get("hidden") in ("1", "true")
        if name == "col":
            span = range(int(element.get("min", 1)) - 1, int(element.get("max", 0)))
            if is_hidden:
                markup.hidden_columns.append(span)
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if is_hidden:
            markup.hidden_rows.append(range(row, row + 1))
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_number(letters) - 1 if letters else column + 1
            kind, value = cell.get("t"), cell.findtext("{*}v")
            if cell.get("s") in struck and len(cell):
                markup.struck.append((row, column))
            if kind == "e":
                markup.errors[row, column] = value or "an error"
            elif cell.find("{*}f") is not None:
                if value or kind == "inlineStr" or (kind == "str" and value is not None):
                    results[row, column] = value or ""
                else:
                    markup.uncalculated.append((row, column))
    if is_stale and set(results.values()) == {"0"}:  # what XlsxWriter stores for every formula
        markup.uncalculated += results
    return markup


def _ods(xml: bytes) -> dict[str, Markup]:
    if not any(sign in xml for sign in _ODS_SIGNS):
        return {}
    found, markup, row, column = {}, Markup(), 0, 0
    for name, element in _elements(xml, "table", "table-column", "table-row"):
        given = _attributes(element)
        is_hidden = given.get("visibility", "visible") != "visible"
        if name == "table":
            found[given.get("name", "")], markup, row, column = markup, Markup(), 0, 0
        elif name == "table-column":
            span = range(column, column := column + int(given.get("number-columns-repeated", 1)))
            if is_hidden:
                markup.hidden_columns.append(span)
        else:
            _ods_cells(element, row, markup)
            span = range(row, row := row + int(given.get("number-rows-repeated", 1)))
            if is_hidden:
                markup.hidden_rows.append(span)
    return found


def _ods_cells(cells: Element, row: int, markup: Markup) -> None:
    column = 0
    for cell in cells:
        given, text = _attributes(cell), "".join(cell.itertext()).strip()
        height, width = (int(given.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            markup.merged.append(((row, column), (row + height - 1, column + width - 1)))
        if "formula" in given:
            if "error" in given.values() or (
                text.startswith("#") and not given.get("string-value")
            ):
                markup.errors[row, column] = text
            elif not len(cell) and not any(name.endswith("value") for name in given):
                markup.uncalculated.append((row, column))
        column += int(given.get("number-columns-repeated", 1))


def _elements(xml: bytes, *names: str) -> Iterator[tuple[str, Element]]:
    """Yield the elements of these names as each ends, and then free them."""
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if (name := element.tag.rpartition("}")[2]) in names:
            yield name, element
            element.clear()


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}
