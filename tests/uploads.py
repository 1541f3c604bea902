"""Reading a market from tables that a test spells out."""

from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload


def read(prefs, items=None, groups=None, pins=None, **options):
    tables = {"items": items, "groups": groups, "pins": pins}
    files = {role: Upload(f"{role}.csv", text.encode()) for role, text in tables.items() if text}
    return load(Upload("form.csv", prefs.encode()), **files, options=ReadOptions(**options))
