"""Reading a market from tables that a test spells out."""

from popmatch.io.read.further import TABLES, each_file
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload
from popmatch.present.flags import as_flags


def read(prefs, items=None, groups=None, pins=None, **given):
    """Each further table is a text, or a list of them. The other keywords are options."""
    given |= {"items": items, "groups": groups, "pins": pins}
    files = {
        role: [
            Upload(f"{role}.csv", text.encode())
            for text in each_file(given.pop(role, None) or None)
        ]
        for role in TABLES
    }
    return load(Upload("form.csv", prefs.encode()), **files, options=ReadOptions(**given))


def said(finding):
    """Return an error or a warning as the terminal shows it."""
    return finding.text(as_flags)


def answers(error):
    """Return the remedies that the page offers as buttons, for the first finding that has any."""
    offers = ([way for way in finding.remedies if way.is_complete] for finding in error.findings)
    return next(filter(None, offers), [])
