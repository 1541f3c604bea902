"""The most that a file may hold or claim. Each is checked before the memory is taken."""

from popmatch.errors import InputError

FILE_BYTES = 2_000_000_000
UNPACKED_BYTES = 1_000_000_000  # of a workbook
CELLS = 250_000_000  # rows times columns of a text table
WORKBOOK_CELLS = 50_000_000  # the same for a sheet, where each takes far more memory
COLUMNS = 100_000
PEOPLE = 20_000_000
ITEMS = 20_000_000
CHOICES = 200_000_000
NESTING = 20  # of JSON


def require(size: int, most: int, what: str, place: str) -> None:
    if size > most:
        raise InputError(
            f"{place} has {size:,} {what}, past the limit of {most:,}. "
            "Check that it is the right file, and remove what is not needed."
        )
