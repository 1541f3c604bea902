"""All that is printed. Answers go to standard output, and everything else to standard error."""

import errno
import io
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TextIO

from popmatch import words

if TYPE_CHECKING:
    from popmatch.solvers.mip.clock import Progress, Watcher

_COLOURS = {
    "yes": "bold green",
    "no": "bold red",
    "unknown": "bold yellow",
    "heading": "bold",
    "bar": "cyan",
    "command": "bold cyan",
    "note": "dim",
    "warning": "yellow",
    "error": "red",
}
# What stands in for our own symbols where the output's encoding lacks them.
_PLAIN_SYMBOLS = {
    "█": "#",
    "…": "...",
    "–": "-",
    "−": "-",
    "·": "-",
    "×": "x",
    "→": "->",
    "≥": ">=",
    "≤": "<=",
}


def prepare_streams() -> None:
    """Let any name be printed. Windows would write to a file or a pipe in a legacy code page."""
    prefers_utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if prefers_utf8 and not stream.isatty() else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def width() -> int:
    return max(min(shutil.get_terminal_size().columns, 100), 40) if sys.stdout.isatty() else 80


def show(lines: Iterable[tuple[str, str]], stream: TextIO | None = None) -> None:
    """Print (style, text) pairs. The text is never taken for markup or for control codes."""
    stream = stream or sys.stdout
    safe = [(style, _encodable(words.printable(text), stream)) for style, text in lines]
    if stream.isatty():
        from rich.console import Console
        from rich.text import Text

        console = Console(file=stream, soft_wrap=True)
        for style, text in safe:
            console.print(Text(text, _COLOURS.get(style, "")))
    else:
        with _until_closed(stream):
            stream.writelines(f"{text}\n" for _, text in safe)


def show_bytes(data: bytes) -> None:
    with _until_closed(sys.stdout):
        sys.stdout.buffer.write(data)


def note(text: str) -> None:
    _aside("note", text)


def warn(messages: Iterable[object]) -> None:
    for message in messages:
        _aside("warning", f"Warning: {message}")


def error(text: str) -> None:
    _aside("error", f"Error: {text}")


def announce_compiling() -> None:
    """Say so when a run waits for the compiler, or is slow for want of one."""
    from popmatch.core.jit import announce_with

    announce_with(note)


@contextmanager
def progress(measure: str) -> Iterator["Watcher | None"]:
    """Show a search's progress on one live line, where there is a terminal to show it on."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status("Searching") as status:

        def update(now: "Progress") -> None:
            best = "none yet" if now.best is None else words.amount(now.best)
            status.update(
                f"Best {measure} {best} · bound {words.amount(now.bound)} · {now.seconds:.0f} s"
                " · Ctrl-C keeps the best"
            )

        yield update


def _aside(style: str, text: str) -> None:
    show(((style, line) for line in text.split("\n")), sys.stderr)


def _encodable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    for symbol, plain in _PLAIN_SYMBOLS.items():
        if symbol in text and not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, plain)
    return text.encode(encoding, "backslashreplace").decode(encoding)


@contextmanager
def _until_closed(stream: TextIO) -> Iterator[None]:
    """A reader such as `head` may leave early. The files are still wanted, and the exit code."""
    try:
        yield
        stream.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
