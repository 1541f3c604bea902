"""The command `draw`, which reads a published lottery and no market."""

import warnings

import click

from popmatch.api import write
from popmatch.cli import terminal
from popmatch.cli.request import Outputs
from popmatch.errors import InputWarning
from popmatch.io.write.target import replace_file


@click.command()
@click.argument("lottery", metavar="LOTTERY.json")
@click.option("--seed", type=int, required=True, metavar="N", help="The number agreed in public.")
@click.option(
    "-o", "--output", "results", metavar="FILE", multiple=True, help="Write .csv, .xlsx or .json."
)
@click.option("--letters", metavar="FILE", help="Write the sheet to mail from, as .csv or .xlsx.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")
def draw(
    lottery: str, seed: int, results: tuple[str, ...], letters: str | None, as_json: bool
) -> int:
    """Draw one matching from a published lottery, in a way that anyone can check."""
    from popmatch.api.draw import draw
    from popmatch.present.draw import DrawPresenter

    Outputs(results=results, letters=letters).check([lottery])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        result = draw(lottery, seed)
    terminal.warn(warning.message for warning in caught)
    if as_json:
        terminal.show_bytes(write.data_bytes(result, "result.json"))
    else:
        terminal.show(result.presenter.summary().lines(width=terminal.width()))
    files = {path: write.data_bytes(result, path) for path in results}
    if letters:
        files[letters] = write.sheet_bytes(DrawPresenter(result).letters(), letters)
    for path, data in files.items():
        replace_file(path, data, [lottery])
        terminal.note(f"Wrote {path}")
    return 0
