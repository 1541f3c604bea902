"""The `generate` command."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import popmatch as pm
from popmatch import words
from popmatch.api import write
from popmatch.cli import terminal
from popmatch.errors import InputError
from popmatch.io.write.target import check_target, replace_file

if TYPE_CHECKING:
    from popmatch.model.instance import Instance


@click.command()
@click.option("--people", type=int, metavar="N", help="How many people.  [default: 100]")
@click.option("--items", type=int, metavar="N", help="How many items.  [default: 20]")
@click.option("--length", type=int, metavar="N", help="The length of each list.  [default: 5]")
@click.option("--skew", type=float, help="Item i has appeal i^-skew.  [default: 0.5]")
@click.option(
    "--ties", type=float, help="The chance of a tie with the choice before.  [default: 0]"
)
@click.option("--seats", type=float, help="Seats for each person.  [default: 1.2]")
@click.option("--max-cost", type=int, metavar="N", help="Costs run from 1 to N.  [default: 100]")
@click.option("--seed", type=int, metavar="N", help="The same seed gives the same market.")
@click.option(
    "--reduction",
    type=click.Choice(["build", "augment", "gap", "perfect"]),
    help="Write the paper's reduction of section 3, 4.2, 4.3 or 4.4 instead.",
)
@click.option("--formula", metavar="CLAUSES", help='Its monotone 1-in-3 formula: "1 2 3, 2 4 5".')
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write .json or .xlsx, or NAME.csv and NAME-items.csv. The default prints JSON.",
)
def generate(reduction: str | None, formula: str | None, output: str | None, **shape: Any) -> None:
    """Make a random market, or one of the paper's reductions."""
    paths = [output] if output else []
    if output and write.kind_of(output, write.DATA_KINDS) == ".csv":
        paths.append(str(Path(output).with_stem(f"{Path(output).stem}-items")))
    for path in paths:
        check_target(path)
    terminal.announce_compiling()
    shape = {name: value for name, value in shape.items() if value is not None}
    instance = _reduced(reduction, formula, shape) if reduction or formula else pm.generate(**shape)

    from popmatch.api.inspect import Inspection
    from popmatch.io.write.formats import json_bytes

    result = Inspection(instance=instance)
    if not output:
        terminal.show_bytes(json_bytes(result.to_dict()))
    for sheet, path in enumerate(paths):
        replace_file(path, write.data_bytes(result, path, sheet))
        terminal.note(f"Wrote {path}")


def _reduced(reduction: str | None, formula: str | None, shape: dict[str, Any]) -> "Instance":
    from popmatch.paper import REDUCTIONS

    if not (reduction and formula) or shape:
        raise InputError(
            "Give --reduction and --formula together, and no option of random markets."
        )
    clauses = []
    for number, text in enumerate(filter(str.strip, re.split(r"[,;\n]", formula)), 1):
        if not (found := re.fullmatch(r"\s*([0-9]{1,9})\s+([0-9]{1,9})\s+([0-9]{1,9})\s*", text)):
            raise InputError(
                f"--formula, clause {number}: {words.quoted(text.strip())} is not three variables. "
                'Write clauses like "1 2 3, 2 4 5".'
            )
        clauses.append((int(found[1]), int(found[2]), int(found[3])))
    return REDUCTIONS[reduction](clauses)
