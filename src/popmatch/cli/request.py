"""What every command that reads PREFS shares: its options, its reading and its outputs."""

import functools
import shlex
import textwrap
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from popmatch import save
from popmatch.cli import terminal
from popmatch.errors import InputError, InputWarning
from popmatch.io.read.options import ReadOptions, flag
from popmatch.io.write.target import check_target, replace_file
from popmatch.words import quoted

if TYPE_CHECKING:
    from popmatch.io.read.reading import Reading
    from popmatch.model.instance import Instance
    from popmatch.results.result import Result

_EXIT_CODES = {"yes": 0, "no": 1, "unknown": 3}
_TABLES = {
    "items": "A table of items, with their copies and costs.",
    "groups": "A table of groups, such as supervisors, with their limits.",
    "pins": "A table of person,item: people fixed to an item.",
}
_OTHER_INPUTS = ("assignment", "own")


class SharedOption(click.Option):
    """An option that help lists under a heading, after the command's own."""

    def __init__(self, names: list[str], heading: str, **settings: Any) -> None:
        super().__init__(names, **settings)
        self.heading = heading


class MarketCommand(click.Command):
    """A command that reads PREFS. Its function takes a `Request` first, and returns a result."""

    def __init__(self, callback: Callable[..., Any], params: list[click.Parameter], **more: Any):
        shared = [click.Argument(["prefs"]), *params, *_shared_options()]
        super().__init__(callback=functools.partial(_answer, callback), params=shared, **more)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                sections.setdefault(getattr(param, "heading", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


@dataclass(frozen=True)
class Request:
    prefs: str
    tables: dict[str, str]
    options: ReadOptions
    as_json: bool
    outputs: tuple[str, ...]
    report: str | None
    explain: tuple[str, ...]
    inputs: tuple[str, ...]

    @functools.cached_property
    def reading(self) -> "Reading":
        from popmatch.io.read.reading import load

        terminal.announce_compiling()
        reading = load(self.prefs, **self.tables, options=self.options)
        terminal.note(reading.headline)
        terminal.warn(reading.warnings)
        return reading

    @property
    def instance(self) -> "Instance":
        return self.reading.instance

    @property
    def arguments(self) -> str:
        """The words that name this input to another command."""
        tables = [word for role, path in self.tables.items() for word in (flag(role), path)]
        return shlex.join([self.prefs, *tables, *self.options.arguments()])

    def check_outputs(self) -> None:
        for path in self.outputs:
            save.kind_of(path, save.DATA_KINDS)
        if self.report:
            save.kind_of(self.report, (".html", ".htm"))
        paths = [*self.outputs, *filter(None, [self.report])]
        for path in paths:
            check_target(path, self.inputs)
        if len(set(paths)) < len(paths):
            raise InputError("Two outputs have the same name. Give each its own.")

    @functools.cached_property
    def explained(self) -> list[int]:
        """The numbers of the people to explain."""
        if not self.explain:
            return []
        from popmatch.io.read.tables.names import MISSING, Names

        people = Names(self.instance.texts[0])
        found = people.find(self.explain)
        if MISSING in found:
            person = self.explain[found.index(MISSING)]
            hint = people.hint(person, "`popmatch inspect` shows how the names were read.")
            raise InputError(f"--explain: there is no person {quoted(person)}. {hint}")
        return found

    def deliver(self, result: "Result", command: str) -> None:
        """Print the answer, then write it to each file that was asked for."""
        from popmatch.io.write.formats import json_bytes

        reasons = [result.reason(person) for person in self.explained]
        if self.as_json:
            terminal.show_bytes(json_bytes(result.to_dict()))
            for reason in reasons:
                terminal.note(reason)
        else:
            terminal.show(result.summary().lines(self.arguments, terminal.width()))
            for reason in reasons:
                lines = textwrap.wrap(reason, terminal.width(), break_long_words=False)
                terminal.show(("text", line) for line in ["", *lines])
        if (seats := getattr(result, "seats", None)) is not None:
            terminal.warn(self.reading.shortfalls(seats))
        for path in self.outputs:
            if save.kind_of(path, save.DATA_KINDS) == ".csv" and not result.has_rows:
                stale = " The file there is from an earlier run." * Path(path).exists()
                terminal.warn([f"There is no matching, so {path} was not written.{stale}"])
            else:
                self._write(path, save.data_bytes(result, path))
        if self.report:
            self._write(self.report, save.report_bytes(result, self.reading, command))

    def _write(self, path: str, data: bytes) -> None:
        replace_file(path, data, self.inputs)
        terminal.note(f"Wrote {path}")


def _answer(ask: Callable[..., "Result"], /, **given: Any) -> int:
    tables = {role: path for role in _TABLES if (path := given.pop(role)) is not None}
    options = ReadOptions(**{field.name: given.pop(field.name) for field in fields(ReadOptions)})
    prefs, others = given.pop("prefs"), filter(None, map(given.get, _OTHER_INPUTS))
    outputs = {name: given.pop(name) for name in ("as_json", "outputs", "report", "explain")}
    request = Request(prefs, tables, options, inputs=(prefs, *tables.values(), *others), **outputs)
    request.check_outputs()
    _ = request.explained  # a mistyped name should not wait for the end of a long search
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        result = ask(request, **given)
    terminal.warn(warning.message for warning in caught)
    context = click.get_current_context()
    own = shlex.join(_own_words(context.command, given))
    request.deliver(result, f"{context.command_path} {request.arguments} {own}".rstrip())
    return _EXIT_CODES[result.summary().outcome]


def _own_words(command: click.Command, given: dict[str, Any]) -> Iterator[str]:
    """Spell out a command's own settings, defaults included, so that the run can be repeated."""
    for param in command.params:
        value = given.get(param.name or "")
        if value is not None and value is not False:
            yield from param.opts[:1] if isinstance(param, click.Option) else ()
            yield from (
                () if value is True else [f"{value:g}" if type(value) is float else str(value)]
            )


def _shared_options() -> Iterator[click.Option]:
    def output(*names: str, **settings: Any) -> SharedOption:
        return SharedOption([*names], "Output", **settings)

    yield output(
        "-o",
        "--output",
        "outputs",
        metavar="FILE",
        multiple=True,
        help="Write .csv, .xlsx or .json.",
    )
    yield output("--report", metavar="FILE.html", help="Write a report to send round.")
    yield output(
        "--explain", metavar="PERSON", multiple=True, help="Give the reason for a person's lot."
    )
    yield output("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")
    for role, text in _TABLES.items():
        yield SharedOption([flag(role)], "Input", metavar="FILE", help=text)
    for field in fields(ReadOptions):
        about = field.metadata
        kind = click.Choice(about["choices"]) if about["choices"] else about["type"]
        settings = {key: about[key] for key in ("metavar", "multiple", "help")}
        yield SharedOption([flag(field.name)], "Input", type=kind, **settings)
