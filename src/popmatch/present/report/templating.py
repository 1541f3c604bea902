"""The one way in which text becomes HTML. Whatever is not `Markup` is escaped."""

from importlib.metadata import version

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from popmatch import words
from popmatch.present.summary import shown


def environment(*packages: str) -> Environment:
    """Return the report's templates, with those of `packages`."""
    templates = Environment(
        loader=ChoiceLoader(
            [PackageLoader(name) for name in (*packages, "popmatch.present.report")]
        ),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"version": version("popmatch"), "words": words}
    templates.filters |= {"shown": shown, "printable": words.printable}
    return templates
