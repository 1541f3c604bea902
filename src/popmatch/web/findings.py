"""Problems, questions and warnings as the page shows them: a remedy is a button if it can be."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from popmatch.errors import SCREENFUL, Blank, Finding, InputError, Remedy
from popmatch.io.read.options import ReadOptions
from popmatch.web.events import html

_ROLES = "roles"  # the setting that says what a file holds


class Button(NamedTuple):
    label: str
    options: dict[str, str]  # all of them, as the page's fields hold them
    roles: Mapping[str, str]


class Notice(NamedTuple):
    text: str
    buttons: list[Button]


def button(label: str, settings: Mapping[str, Any], options: ReadOptions) -> Button:
    answered = options.answered({k: value for k, value in settings.items() if k != _ROLES})
    fields = {
        name: "\n".join(value) if isinstance(value, tuple) else str(value)
        for name, value in answered.given().items()
    }
    return Button(label, fields, settings.get(_ROLES, {}))


def notice(finding: Finding, options: ReadOptions) -> Notice:
    clicks = [remedy for remedy in finding.remedies if _is_click(remedy)]
    advice = [remedy.text(as_controls) for remedy in finding.remedies if remedy not in clicks]
    buttons = [button(remedy.action, remedy.settings, options) for remedy in clicks]
    return Notice(" ".join([finding.statement(as_controls), *advice]), buttons)


def problem_html(error: InputError, options: ReadOptions) -> str:
    """Ask what a click can settle, and say the rest."""
    notices = [notice(finding, options) for finding in error.findings[:SCREENFUL]]
    return html("problem.html", notices=notices, more=len(error.findings) - len(notices))


def as_controls(settings: Mapping[str, object]) -> str:
    """Spell options as the page labels them."""

    def spell(name: str, value: object) -> str:
        label = f"“{name.replace('_', ' ').capitalize()}”"
        if isinstance(value, Blank) and value.name == "FILE":
            return "a further file, under Files"
        if name == "weight":
            return "the box for words under Rules, Priorities"
        control = f"the {'reading option' if name in vars(ReadOptions()) else 'setting'} {label}"
        if value is True or isinstance(value, Blank):
            return control
        values = value if isinstance(value, tuple | list) else [value]
        return f"{control} at {', '.join(map(str, values))}"

    return " and ".join(spell(name, value) for name, value in settings.items())


def _is_click(remedy: Remedy) -> bool:
    return remedy.is_complete and remedy.settings.keys() <= {_ROLES, *vars(ReadOptions())}
