"""The command line. Nothing heavy is imported until a command needs it."""

import gc
import os
import sys
import traceback
from collections.abc import Sequence

import click

from popmatch.cli import terminal
from popmatch.cli.commands import popmatch
from popmatch.errors import InputError
from popmatch.present.flags import as_flags

# 0, 1 and 3 are verdicts, so no failure may end with one of them.
_BAD_INPUT, _FAULT, _INTERRUPTED = 2, 70, 130


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here uses it, and it starts slowly
    gc.set_threshold(200_000)  # importing Numba makes many objects and next to no garbage
    terminal.prepare_streams()
    code = run(sys.argv[1:])
    gc.freeze()  # nor is any worth collecting on the way out
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    try:
        return int(popmatch.main(arguments, "popmatch", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        if "extra argument" in error.message:
            terminal.note("A second table goes after its option: --items, --groups or --pins.")
    except InputError as error:
        terminal.error(error.text(as_flags))
    except MemoryError:
        terminal.error(
            "There is not enough memory for this market. Try --tiers, or a larger machine."
        )
    except click.Abort:
        return _INTERRUPTED
    except Exception:
        traceback.print_exc()
        return _FAULT
    return _BAD_INPUT
