"""Quoting a word so that the user's shell hands it back unchanged."""

import os
import re
import shlex
import sys

_BARE_ON_WINDOWS = re.compile(r"[\w\-./\\:=+]+")
# In PowerShell's double quotes, these act. It takes curly quotation marks for straight ones.
_LIVE_IN_POWERSHELL = re.compile(r'[$`"“”„]|\\$')


def quote(word: str) -> str:
    """Quote for this system. On Windows, most words come out right for both of its shells."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:  # Git Bash sets that
        return shlex.quote(word)
    if _BARE_ON_WINDOWS.fullmatch(word):
        return word
    in_cmd = "PROMPT" in os.environ  # cmd sets that, and PowerShell does not
    return _for_cmd(word) if in_cmd else _for_powershell(word)


def _for_powershell(word: str) -> str:
    if not _LIVE_IN_POWERSHELL.search(word):
        return f'"{word}"'
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"


def _for_cmd(word: str) -> str:
    """cmd replaces %NAME% even inside quotes, so those signs are escaped outside them."""
    parts = word.split("%") if word.count("%") > 1 else [word]
    return "^%".join(map(_double_quoted, parts))


def _double_quoted(text: str) -> str:
    """Quote by the rules of Microsoft's C runtime: backslashes count only before a quote."""
    escaped = re.sub(r'\\+(?="|\Z)', r"\g<0>\g<0>", text).replace('"', '""')
    return f'"{escaped}"'
