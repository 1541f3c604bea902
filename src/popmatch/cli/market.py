"""The options of every command that reads PREFS."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from typing import Any

import click

from popmatch.cli.request import Outputs, Request
from popmatch.io.read.further import TABLES
from popmatch.io.read.options import ReadOptions
from popmatch.present.flags import flag


class SharedOption(click.Option):
    """An option that help lists under a heading, after the command's own."""

    def __init__(self, names: list[str], heading: str, **settings: Any) -> None:
        super().__init__(names, **settings)
        self.heading = heading


class MarketCommand(click.Command):
    """A command that reads PREFS. Its function takes a `Request`, and returns the exit code."""

    def __init__(
        self, callback: Callable[..., int], params: Sequence[click.Parameter], **more: Any
    ):
        def call(prefs: str, **given: Any) -> int:
            tables = {role: path for role in TABLES if (path := given.pop(role))}
            options = ReadOptions(**{f.name: given.pop(f.name) for f in fields(ReadOptions)})
            outputs = Outputs(**{f.name: given.pop(f.name, f.default) for f in fields(Outputs)})
            return callback(Request(prefs, tables, options, outputs), **given)

        every = [click.Argument(["prefs"]), *params, *_output_options(), *_input_options()]
        super().__init__(callback=call, params=every, **more)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                sections.setdefault(getattr(param, "heading", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def output_option(*names: str, **settings: Any) -> SharedOption:
    return SharedOption([*names], "Output", **settings)


def _output_options() -> Iterator[click.Option]:
    yield output_option(
        "-o",
        "--output",
        "results",
        metavar="FILE",
        multiple=True,
        help="Write .csv, .xlsx or .json.",
    )
    yield output_option("--report", metavar="FILE.html", help="Write a report to send round.")
    yield output_option(
        "--explain", metavar="PERSON", multiple=True, help="Give the reason for a person's lot."
    )
    yield output_option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")


def _input_options() -> Iterator[click.Option]:
    for name, table in TABLES.items():
        settings = {"metavar": "FILE", "multiple": table.repeatable, "help": table.help}
        yield SharedOption([flag(name)], "Input", **settings)
    for field in fields(ReadOptions):
        about = field.metadata
        kind = click.Choice(about["choices"]) if about["choices"] else about["type"]
        settings = {key: about[key] for key in ("metavar", "multiple", "help")}
        yield SharedOption([flag(field.name)], "Input", type=kind, **settings)
