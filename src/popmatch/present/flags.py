"""Options as they are typed in a terminal."""

from collections.abc import Mapping

from popmatch.present.shells import quote


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flag_words(settings: Mapping[str, object]) -> list[str]:
    """Return the unquoted words that set these options. Several values repeat their flag."""
    words = []
    for name, given in settings.items():
        values = given if isinstance(given, tuple | list) else [given]
        for value in values:
            if value is True:
                words.append(flag(name))
            elif isinstance(value, float):
                words += [flag(name), f"{value:g}"]
            elif value is not None and value is not False:
                words += [flag(name), str(value)]
    return words


def command_line(words: list[str]) -> str:
    """Join words so that the user's shell reads them back."""
    return " ".join(map(quote, words))


def as_flags(settings: Mapping[str, object]) -> str:
    """Spell options as flags: `--values rank`."""
    return command_line(flag_words(settings))
