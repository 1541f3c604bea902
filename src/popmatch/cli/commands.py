"""The commands."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

import popmatch as pm
from popmatch.cli import terminal
from popmatch.cli.generate import generate
from popmatch.cli.request import MarketCommand, Request
from popmatch.errors import InputError

if TYPE_CHECKING:
    from popmatch.results.result import Result

_time_limit = click.option(
    "--time-limit",
    type=float,
    default=60.0,
    metavar="SECONDS",
    help="Give the best answer found by then.  [default: 60]",
)


def _seed(purpose: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option("--seed", type=int, metavar="N", help=purpose)


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_InOrder,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 an answer, 1 proven none or not popular, 2 bad input, 3 out of time.",
)
@click.version_option(package_name="popmatch", message="popmatch %(version)s")
def popmatch() -> None:
    """Share out scarce things by popular matching: one that no other beats in a majority vote.

    PREFS is a file of people's choices, as it comes: a form's export, a CSV file, a workbook,
    a PrefLib file or instance JSON. Start with: popmatch solve choices.csv --items items.csv
    """


@popmatch.command(cls=MarketCommand)
@click.option(
    "--objective",
    type=click.Choice(["max-size", "min-cost"]),
    default="max-size",
    help="Place the most people and then pay least (the default), or only pay least.",
)
@click.option(
    "--tie-break",
    type=click.Choice(["auto", "rank", "none"]),
    default="auto",
    help="Among equal answers, take the least total rank. auto does up to 20,000 people.",
)
@_seed("Settle what is left by lot, so that the order of the rows gives nobody an edge.")
def solve(request: Request, **settings: Any) -> "Result":
    """Find the best popular matching, or show why none exists."""
    return pm.solve(request.instance, **settings)


@popmatch.command(cls=MarketCommand)
@click.option("--perfect", is_flag=True, help="Also place everyone who chose something.")
@_time_limit
def augment(request: Request, **settings: Any) -> "Result":
    """Buy the cheapest seats that make a popular matching exist."""
    instance = request.instance
    with terminal.progress("cost") as progress:
        return pm.augment(instance, progress=progress, **settings)


@popmatch.command(cls=MarketCommand)
@_time_limit
def build(request: Request, time_limit: float) -> "Result":
    """Buy the cheapest stock from nothing that places everyone."""
    instance = request.instance
    with terminal.progress("cost") as progress:
        return pm.build(instance, time_limit=time_limit, progress=progress)


@popmatch.command(cls=MarketCommand)
@click.argument("assignment")
def check(request: Request, assignment: str) -> "Result":
    """Prove a matching popular, or show the rival that wins.

    ASSIGNMENT is a table of person and item, or a result saved as .csv, .xlsx or .json.
    """
    return pm.check(request.instance, _assignment(request, assignment))


@popmatch.command(cls=MarketCommand)
@_time_limit
def closest(request: Request, time_limit: float) -> "Result":
    """Find the matching that loses its worst vote by the fewest."""
    instance = request.instance
    with terminal.progress("margin") as progress:
        return pm.closest(instance, time_limit=time_limit, progress=progress)


@popmatch.command(cls=MarketCommand)
@_seed("Draw one matching. Anyone with the same files and seed gets the same draw.")
def lottery(request: Request, seed: int | None) -> "Result":
    """Find chances that no matching beats in expected votes."""
    return pm.lottery(request.instance, seed=seed)


@popmatch.command(cls=MarketCommand)
@click.option("--with", "own", metavar="FILE", help="Add your own allocation to the table.")
@_seed("The seed of the random methods.")
def compare(request: Request, own: str | None, seed: int | None) -> "Result":
    """Set the popular matching beside the usual methods."""
    return pm.compare(request.instance, seed=seed, own=_assignment(request, own) if own else None)


@popmatch.command(cls=MarketCommand)
def inspect(request: Request) -> "Result":
    """Show how the files were read; with --json, the instance."""
    from popmatch.results.inspection import Inspection

    return Inspection(request.instance, request.reading.details)


popmatch.add_command(generate)


@popmatch.command()
@click.option("--port", type=int, metavar="N", help="The port to listen on, on this machine only.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def serve(port: int | None, no_browser: bool) -> None:
    """Open popmatch as a page in your browser."""
    try:
        from popmatch.web import server
    except ModuleNotFoundError as error:
        raise InputError(
            f"The page needs the web extra, and {error.name} is missing. "
            'In popmatch\'s folder, run: pip install ".[web]"'
        ) from None

    def announce(address: str) -> None:
        terminal.show([("yes", f"popmatch is at {address} (Ctrl-C stops it)")])

    server.serve(port, not no_browser, announce)


def _assignment(request: Request, path: str) -> dict[Any, Any]:
    from popmatch.io.read.assignment import read_assignment

    return read_assignment(path, request.instance, encoding=request.options.encoding)
