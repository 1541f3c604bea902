"""Keeping a spreadsheet from running a name in a CSV file as a formula.

Such a name gains a leading apostrophe. So does one that would look as if it had gained one, which
makes `unguard` an exact inverse, and leaves a name such as 't Hart alone.
"""

import re

# Spaces before it do not count, as one reader of CSV drops them and another does not.
_RISKY = re.compile(r"( *)('*[=+\-@\t\r].*)", re.DOTALL)


def guard(text: str) -> str:
    return f"{found[1]}'{found[2]}" if (found := _RISKY.match(text)) else text


def unguard(text: str) -> str:
    found = _RISKY.match(text) if "'" in text else None
    return found[1] + found[2].removeprefix("'") if found else text
