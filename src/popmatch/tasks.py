"""The one list of what can be asked, for the command line and the page alike.

A task is a public function, and its options are that function's keywords. Nothing heavy is
imported until a task is run.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import popmatch
from popmatch.present.flags import flag_words

if TYPE_CHECKING:
    from popmatch.api.result import Result
    from popmatch.io.read.rules.directory import Contacts
    from popmatch.model.instance import Instance
    from popmatch.solvers.mip.clock import Watcher


@dataclass(frozen=True)
class Option:
    """A keyword of a task. One of the kind `assignment` is given as a file of person and item."""

    name: str
    kind: Literal["switch", "whole", "number", "choice", "assignment"]
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    default: object = None
    alias: str | None = None  # its name on the command line, where that differs
    required: bool = False  # the command line takes it by position


@dataclass(frozen=True)
class Task:
    command: str  # also the function's name, with underscores for hyphens
    help: str
    label: str  # on the page
    about: str
    options: tuple[Option, ...] = ()
    measure: str | None = None  # what its search brings down, if it reports progress
    assigns: bool = True  # its result may hold one matching, to publish
    buys: bool = False  # its result holds a market with a purchase added
    fixed: Mapping[str, object] = field(default_factory=dict)  # of a variant of another task


@dataclass(frozen=True)
class Run:
    """A task and its settings, as the user gave them: an assignment is still a file."""

    task: Task
    settings: Mapping[str, Any]

    @property
    def files(self) -> dict[str, Any]:
        """The assignments that were given, by keyword."""
        names = [option.name for option in self.task.options if option.kind == "assignment"]
        return {name: self.settings[name] for name in names if self.settings.get(name)}

    def answer(
        self,
        instance: "Instance",
        encoding: str | None,
        progress: "Watcher | None" = None,
        contacts: "Callable[[], Contacts]" = dict,
    ) -> "Result":
        """Run the task. With `contacts`, a file may name people by their id or email."""
        from popmatch.io.read.assignment import read_assignment, read_previous

        keywords = {name: value for name, value in self.settings.items() if value is not None}
        for name, file in self.files.items():
            read = read_previous if name == "previous" else read_assignment
            keywords[name] = read(file, instance, encoding=encoding, contacts=contacts)
        if self.task.measure:
            keywords["progress"] = progress
        # `popmatch/__init__.py` says which module of `api/` holds each.
        function = getattr(popmatch, self.task.command.replace("-", "_"))
        result: Result = function(instance, **keywords | dict(self.task.fixed))
        return result

    def words(self) -> list[str]:
        """Return what follows the input on a command line that repeats this run."""
        settings, words = {**self.settings, **self.task.fixed}, []
        for option in sorted(self.task.options, key=lambda option: option.name in self.task.fixed):
            value = settings.get(option.name)
            if option.required:
                words.append(str(value))
            else:
                words += flag_words({option.alias or option.name: value})
        return words


def _seed(purpose: str) -> Option:
    return Option("seed", "whole", purpose, "N")


_TIME_LIMIT = Option(
    "time_limit",
    "number",
    "Give the best answer found by then.  [default: 60]",
    "SECONDS",
    default=60.0,
)
_OBJECTIVE = Option(
    "objective",
    "choice",
    "Place the most people and then pay least (the default), or only pay least.",
    choices=("max-size", "min-cost"),
    default="max-size",
)
_TIE_BREAK = Option(
    "tie_break",
    "choice",
    "Among equal answers, take the least total rank (auto does up to 20,000 people), the most "
    "first choices (rank-maximal), or the fewest worst choices (fair).",
    choices=("auto", "rank", "none", "rank-maximal", "fair"),
    default="auto",
)
_LOT = _seed("Settle what is left by lot, so that the order of the rows gives nobody an edge.")
_PLACE_MOST = Option("place_most", "switch", "Allow only matchings that place the most people.")
_PREVIOUS = Option("previous", "assignment", "The published allocation: move the fewest.", "FILE")
_NO_LOSERS = Option("no_losers", "switch", "Leave nobody worse off than in the previous one.")
_FILL = Option("fill", "switch", "Give spare seats to whoever has none.")
_TERMS = (_PLACE_MOST, _PREVIOUS, _NO_LOSERS, _FILL)
_GAP = Option(
    "gap", "number", "Stop once the plan is proven within this share of the best: 0.001.", "SHARE"
)

_AUGMENT = Task(
    "augment",
    "Buy the cheapest seats that make a popular matching exist.",
    "Cheapest fix",
    "Buy the cheapest extra seats after which a popular matching exists.",
    (
        Option("perfect", "switch", "Also place everyone who chose something."),
        Option("budget", "number", "Place the most people for at most this.", "AMOUNT"),
        _FILL,
        _LOT,
        _GAP,
        _TIME_LIMIT,
    ),
    measure="cost",
    buys=True,
)

TASKS = {
    "solve": Task(
        "solve",
        "Find the best popular matching, or show why none exists.",
        "Solve",
        "Find the best popular matching with the seats that there are.",
        (*_TERMS, _OBJECTIVE, _TIE_BREAK, _LOT),
    ),
    "augment": _AUGMENT,
    "perfect": replace(
        _AUGMENT,
        label="Place everyone",
        about="Buy the cheapest extra seats after which one places everyone.",
        fixed={"perfect": True},
    ),
    "budget-curve": Task(
        "budget-curve",
        "Show how many people each budget places, and what to buy.",
        "Budget curve",
        "See how many people each budget places, with a shopping list for each.",
        (_TIME_LIMIT,),
        measure="cost",
        assigns=False,
    ),
    "closest": Task(
        "closest",
        "Find the matching that loses its worst vote by the fewest.",
        "Closest",
        "Buy nothing, and take the matching that loses by the fewest votes.",
        (*_TERMS, _LOT, _TIME_LIMIT),
        measure="margin",
    ),
    "lottery": Task(
        "lottery",
        "Find chances that no matching beats in expected votes.",
        "Lottery",
        "Buy nothing, and draw from a lottery that no matching beats.",
        (
            _PLACE_MOST,
            _FILL,
            _seed("Draw one matching, as the command draw would from the published lottery."),
        ),
    ),
    "build": Task(
        "build",
        "Buy the cheapest stock from nothing that places everyone.",
        "Buy gifts",
        "Start with no stock, and buy the cheapest that gives everyone something.",
        (_LOT, _GAP, _TIME_LIMIT),
        measure="cost",
        buys=True,
    ),
    "compare": Task(
        "compare",
        "Set the popular matching beside the usual methods.",
        "Compare",
        "Set the popular matching beside first come first served and other usual methods.",
        (
            Option(
                "own", "assignment", "Add your own allocation to the table.", "FILE", alias="with"
            ),
            _PLACE_MOST,
            _seed("The seed of the random methods."),
        ),
        assigns=False,
    ),
    "alternatives": Task(
        "alternatives",
        "Count the popular matchings, and list what each person may hold.",
        "Alternatives",
        "See how many popular matchings there are, and what each person holds in some.",
        (
            Option(
                "limit",
                "whole",
                "List at most this many for each independent part.  [default: 100000]",
                "N",
            ),
        ),
        assigns=False,
    ),
    "check": Task(
        "check",
        "Prove a matching popular, or show the rival that wins.\n\n"
        "ASSIGNMENT is a table of person and item, or a result saved as .csv, .xlsx or .json.",
        "Check",
        "Prove an allocation of your own popular, or see the rival that beats it.",
        (
            Option("assignment", "assignment", "The matching to check.", required=True),
            _PLACE_MOST,
            _PREVIOUS,
            _NO_LOSERS,
            replace(_FILL, help="Count a seat that its holder did not choose as unplaced."),
        ),
    ),
}
