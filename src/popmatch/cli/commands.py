"""The commands: one for each task, and those that answer no question."""

from typing import Any

import click

from popmatch.cli import terminal
from popmatch.cli.draw import draw
from popmatch.cli.generate import generate
from popmatch.cli.market import MarketCommand, output_option
from popmatch.cli.request import Request
from popmatch.errors import InputError
from popmatch.present.flags import flag
from popmatch.tasks import TASKS, Option, Run, Task

_TYPES = {"whole": int, "number": float, "assignment": str}
_PUBLISHING = {
    "--letters": "Write the sheet to mail from, with each person's reason, as .csv or .xlsx.",
    "--public-list": "Write who has what, and nobody's ranking, as .csv or .xlsx.",
}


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


def _task_command(task: Task) -> click.Command:
    def run(request: Request, **settings: Any) -> int:
        return request.answer(Run(task, settings))

    parameters = [_parameter(option) for option in task.options]
    if task.assigns:
        parameters += [
            output_option(name, metavar="FILE", help=about) for name, about in _PUBLISHING.items()
        ]
    if task.buys:
        about = "Write the market with the purchase added, as .json or .xlsx."
        parameters.append(output_option("--save-market", metavar="FILE", help=about))
    return MarketCommand(run, parameters, name=task.command, help=task.help)


def _parameter(option: Option) -> click.Parameter:
    if option.required:
        return click.Argument([option.name])
    names = [flag(option.alias or option.name), option.name]
    if option.kind == "switch":
        return click.Option(names, is_flag=True, help=option.help)
    kind = click.Choice(option.choices) if option.kind == "choice" else _TYPES[option.kind]
    return click.Option(
        names, type=kind, default=option.default, metavar=option.metavar, help=option.help
    )


for _task in TASKS.values():
    if not _task.fixed:
        popmatch.add_command(_task_command(_task))


popmatch.add_command(draw)


@popmatch.command(cls=MarketCommand)
def inspect(request: Request) -> int:
    """Show how the files were read; with --json, the instance."""
    return request.inspect()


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
