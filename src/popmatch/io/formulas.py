"""Keeping a spreadsheet from running a name in a CSV file as a formula.

Such a name gains a leading apostrophe. So does one that would look as if it had gained one, which
makes `unguard` an exact inverse, and leaves a name such as 't Hart alone.
"""

import re

_RISKY = re.compile(r"'*[=+\-@\t\r]")


def guard(text: str) -> str:
    return "'" + text if _RISKY.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text[:1] == "'" and _RISKY.match(text) else text
