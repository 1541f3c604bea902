"""Problems, questions and warnings as the page shows them: a remedy is a button if it can be."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from popmatch.errors import SCREENFUL, Blank, Finding, InputError, Remedy
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.preview import Preview
from popmatch.io.read.roles import ROLES
from popmatch.io.read.sources import Upload
from popmatch.web.events import html
from popmatch.web.first_rows import first_rows

_ROLES = "roles"  # the setting that says what a file holds
_WORTH = "in the box under Rules, Priorities"
_MEANINGS = {
    "pins": "each person must get the item beside their name",
    "exclude": "each person must not get it",
    "previous": "people have been told this, so it should change as little as possible",
    "assignment": "it binds nobody, and you can see how it would fare in a vote",
    "roster": "everyone who should have answered",
}


class Button(NamedTuple):
    label: str
    options: dict[str, str]  # all of them, as the page's fields hold them
    roles: Mapping[str, str]


class Notice(NamedTuple):
    text: str
    buttons: list[Button]
    previews: Sequence[Preview] = ()  # of the files that it asks about

    @property
    def meanings(self) -> list[tuple[str, str]]:
        """What the answers mean, where they are the roles of a file."""
        roles = dict.fromkeys(role for answer in self.buttons for role in answer.roles.values())
        return [(ROLES[role], _MEANINGS[role]) for role in roles if role in _MEANINGS]


def button(label: str, settings: Mapping[str, Any], options: ReadOptions) -> Button:
    answered = options.answered({k: value for k, value in settings.items() if k != _ROLES})
    fields = {
        name: "\n".join(value) if isinstance(value, tuple) else str(value)
        for name, value in answered.given().items()
    }
    return Button(label, fields, settings.get(_ROLES, {}))


def notice(finding: Finding, options: ReadOptions, files: Sequence[Upload] = ()) -> Notice:
    clicks = [remedy for remedy in finding.remedies if _is_click(remedy)]
    advice = [remedy.text(as_controls) for remedy in finding.remedies if remedy not in clicks]
    buttons = [button(remedy.action, remedy.settings, options) for remedy in clicks]
    asked = [file for file in files if any(file.name in answer.roles for answer in buttons)]
    text = " ".join([finding.statement(as_controls), *advice])
    return Notice(text, buttons, first_rows(asked, options.encoding))


def problem_html(error: InputError, options: ReadOptions, files: Sequence[Upload] = ()) -> str:
    """Ask what a click can settle, and say the rest."""
    notices = [notice(finding, options, files) for finding in error.findings[:SCREENFUL]]
    remedies = [remedy for finding in error.findings for remedy in finding.remedies]
    return html(
        "problem.html",
        notices=notices,
        more=len(error.findings) - len(notices),
        asks_worth=any("weight" in remedy.settings for remedy in remedies),
    )


def as_controls(settings: Mapping[str, object]) -> str:
    """Spell options as the page labels them."""

    def spell(name: str, value: object) -> str:
        label = f"“{name.replace('_', ' ').capitalize()}”"
        if isinstance(value, Blank) and value.name == "FILE":
            return "a further file, under Files"
        if name == "weight":
            if isinstance(value, Blank):
                return f"a line such as “{value.name.replace('=NUMBER', '=2')}” {_WORTH}"
            return f"what is {_WORTH}"
        control = f"the {'reading option' if name in vars(ReadOptions()) else 'setting'} {label}"
        if value is True or isinstance(value, Blank):
            return control
        values = value if isinstance(value, tuple | list) else [value]
        return f"{control} at {', '.join(map(str, values))}"

    return " and ".join(spell(name, value) for name, value in settings.items())


def _is_click(remedy: Remedy) -> bool:
    return remedy.is_complete and remedy.settings.keys() <= {_ROLES, *vars(ReadOptions())}
