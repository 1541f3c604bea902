"""One command's work: read the files, run the task, print the answer and write the outputs."""

import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from popmatch.api import write
from popmatch.cli import terminal
from popmatch.cli.project import within_project
from popmatch.errors import Finding, InputError, InputWarning
from popmatch.io.read.further import each_file
from popmatch.io.read.options import ReadOptions
from popmatch.io.write.target import check_target, replace_or_keep
from popmatch.present.flags import as_flags, command_line, flag_words
from popmatch.tasks import Run
from popmatch.words import quoted

if TYPE_CHECKING:
    from popmatch.api.result import Result
    from popmatch.io.read.reading import Reading

_EXIT_CODES = {"yes": 0, "no": 1, "unknown": 3}


class _File(NamedTuple):
    path: str
    make: Callable[[], bytes]
    has_data: bool = True


@dataclass(frozen=True)
class Outputs:
    results: tuple[str, ...] = ()
    report: str | None = None
    save_market: str | None = None
    letters: str | None = None
    public_list: str | None = None
    explain: tuple[str, ...] = ()
    as_json: bool = False

    def check(self, inputs: Sequence[str]) -> None:
        """Refuse now what could not be written after a long search."""
        paths = list(self.results)
        for path in self.results:
            write.kind_of(path, write.DATA_KINDS)
        if self.report:
            write.kind_of(self.report, (".html", ".htm"))
            paths.append(self.report)
        if self.save_market:
            write.kind_of(self.save_market, (".json", ".xlsx"))
            paths.append(self.save_market)
        for path in filter(None, (self.letters, self.public_list)):
            write.kind_of(path, write.SHEET_KINDS)
            paths.append(path)
        for path in paths:
            check_target(path, inputs)
        if len(set(paths)) < len(paths):
            raise InputError("Two outputs have the same name.", "Give each its own")


@dataclass(frozen=True)
class Request:
    prefs: str
    tables: Mapping[str, Any]  # a path, or a tuple of them
    options: ReadOptions
    outputs: Outputs

    def answer(self, run: Run) -> int:
        """Run a task on the market, and return the exit code."""
        inputs = self._prepare(*run.files.values())
        if self.reading.project:
            run = within_project(run, self.reading.project)
        instance, contacts = self.reading.instance, lambda: self.reading.contacts
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            if run.task.measure:
                with terminal.progress(run.task.measure) as progress:
                    result = run.answer(instance, self.options.encoding, progress, contacts)
            else:
                result = run.answer(instance, self.options.encoding, contacts=contacts)
        cautions = [str(warning.message) for warning in caught]
        terminal.warn(cautions)
        words = [run.task.command, *self.arguments, *run.words()]
        return self._deliver(result, words, inputs, run.files, cautions)

    def inspect(self) -> int:
        from popmatch.api.inspect import Inspection

        inputs = self._prepare()
        reading = self.reading
        result = Inspection(
            instance=reading.instance, details=reading.details, contacts=lambda: reading.contacts
        )
        return self._deliver(result, ["inspect", *self.arguments], inputs, {}, [])

    @cached_property
    def reading(self) -> "Reading":
        from popmatch.io.read.problems import Log
        from popmatch.io.read.reading import load

        terminal.announce_compiling()
        reading = load(self.prefs, **self.tables, options=self.options, log=Log())
        terminal.note(reading.headline)
        terminal.warn(warning.text(as_flags) for warning in reading.warnings)
        return reading

    @property
    def arguments(self) -> list[str]:
        """The words that name this input to another command."""
        return [self.prefs, *flag_words(self.tables), *flag_words(self.options.given())]

    @cached_property
    def explained(self) -> list[int]:
        """The numbers of the people to explain."""
        wanted = self.outputs.explain
        if not wanted:
            return []
        from popmatch.io.read.tables.names import MISSING, Names

        people = Names(self.reading.instance.texts[0])
        found = people.find(wanted)
        if MISSING in found:
            person = wanted[found.index(MISSING)]
            hint = people.hint(person, "`popmatch inspect` shows how the names were read.")
            raise InputError(f"there is no person {quoted(person)}.", hint, place="--explain")
        return found

    def _prepare(self, *more_inputs: str) -> list[str]:
        """Find the mistakes that should not wait for the end of a search. Return every input."""
        tables = [path for given in self.tables.values() for path in each_file(given)]
        inputs = [self.prefs, *tables, *more_inputs]
        self.outputs.check(inputs)
        _ = self.explained
        return inputs

    def _deliver(
        self,
        result: "Result",
        words: list[str],
        inputs: list[str],
        files: Mapping[str, str],
        cautions: list[str],
    ) -> int:
        summary = result.presenter.summary().with_files(files)
        reasons = [result.presenter.reason(person) for person in self.explained]
        if self.outputs.as_json:
            terminal.show_bytes(write.data_bytes(result, "result.json"))
            for reason in reasons:
                terminal.note(reason)
        else:
            terminal.show(summary.lines(command_line(self.arguments), terminal.width()))
            for reason in reasons:
                lines = textwrap.wrap(reason, terminal.width(), break_long_words=False)
                terminal.show(("text", line) for line in ["", *lines])
        seats = getattr(result, "seats", None)
        shortfalls = [] if seats is None else self.reading.shortfalls(seats)
        terminal.warn(shortfalls)
        doubts = [warning.text(as_flags) for warning in self.reading.warnings]
        command = command_line(["popmatch", *words])
        _write_all(self._files(result, command, [*doubts, *cautions, *shortfalls]), inputs)
        return _EXIT_CODES[summary.outcome]

    def _files(self, result: "Result", command: str, doubts: list[str]) -> Iterator[_File]:
        outputs, presenter = self.outputs, result.presenter
        for path in outputs.results:
            has_data = presenter.has_rows or write.kind_of(path, write.DATA_KINDS) != ".csv"
            yield _File(path, partial(write.data_bytes, result, path, warnings=doubts), has_data)
        if saved := outputs.save_market:
            make_market = partial(write.market_bytes, result.instance, saved, self.reading)
            if presenter.has_rows:
                terminal.warn(self._not_saved(saved))
            yield _File(saved, make_market, presenter.has_rows)
        if outputs.letters and presenter.matching is not None:
            from popmatch.present.letters import missing_emails

            terminal.warn(missing_emails(self.reading))
        for sheet, make in (
            (outputs.letters, write.letters_bytes),
            (outputs.public_list, write.public_list_bytes),
        ):
            if sheet:
                has_data = presenter.matching is not None
                yield _File(sheet, partial(make, result, self.reading, sheet), has_data)
        if outputs.report:
            yield _File(outputs.report, partial(write.report_bytes, result, self.reading, command))

    def _not_saved(self, path: str) -> Iterator[str]:
        """Name what the files hold, and a saved market does not."""
        reading = self.reading
        is_json = write.kind_of(path, write.DATA_KINDS) == ".json"
        if is_json and any(
            cell not in ("", person)
            for cells in reading.contacts.values()
            for person, cell in cells.items()
        ):
            yield f"{path} holds no ids or emails. To keep them for letters, save it as .xlsx."
        if reading.minimums:
            yield f"{path} holds no minimum sizes, as they were not enforced."
        if any(reading.item_groups) and not reading.instance.groups:
            yield f"{path} holds no groups, as they have no limits."


def _write_all(files: Iterator[_File], inputs: list[str]) -> None:
    """Write every file that can be written, and only then report those that cannot."""
    failures: list[Finding] = []
    for path, make, has_data in files:
        if not has_data:
            _skip(path)
            continue
        try:
            replace_or_keep(path, make(), inputs)
        except InputError as error:
            failures += error.findings
        else:
            terminal.note(f"Wrote {path}")
    if failures:
        raise InputError.listing(failures)


def _skip(path: str) -> None:
    stale = " The file there is from an earlier run." if Path(path).expanduser().exists() else ""
    terminal.warn([f"There is no matching, so {path} was not written.{stale}"])
