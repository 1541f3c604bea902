"""What a saved project adds to a command, besides its market."""

from typing import TYPE_CHECKING

from popmatch.cli import terminal
from popmatch.tasks import Run

if TYPE_CHECKING:
    from popmatch.io.project.document import Project


def within_project(run: Run, project: "Project") -> Run:
    """Give a run the project's seed and its rule on spare seats. Warn of what it passes over."""
    from popmatch.io.project.rows import number

    settings, taken = dict(run.settings), {option.name for option in run.task.options}
    if "seed" in taken and settings["seed"] is None and (seed := project.settings.get("seed")):
        settings["seed"] = number(seed)
    if project.settings.get("fill"):
        if "fill" in taken:
            settings["fill"] = True
        elif run.task.assigns:
            terminal.warn(
                [f"The project gives out spare seats, but {run.task.command} gives none."]
            )
    if project.published and run.task.assigns and not run.files:
        passed = (
            f"This takes no account of the list that was published on {project.published.date}."
        )
        way_on = " To go on from it, give the project as --previous too."
        terminal.warn([passed + way_on if "previous" in taken else passed])
    return Run(run.task, settings)
