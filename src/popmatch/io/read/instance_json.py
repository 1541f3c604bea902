"""Instance JSON, with any defaults and groups that are given beside it."""

from decimal import Decimal
from typing import Any

from popmatch.errors import InputError
from popmatch.io.read.cells.files import Json
from popmatch.io.read.choices import Choices, exclusions, match
from popmatch.io.read.companions import Companions
from popmatch.io.read.draft import Draft
from popmatch.io.read.problems import Log
from popmatch.io.read.rules import minimums
from popmatch.io.read.rules.answers import gather
from popmatch.io.read.tables.names import Names
from popmatch.model import document, labels
from popmatch.model.instance import Instance, from_document

HOW = "instance JSON"


def read_instance(file: Json, beside: Companions) -> Instance:
    """Return the market as the document states it."""
    if "items" in beside.files:
        raise beside.log.fatal(
            f"{file.place} is instance JSON, which holds its own items.",
            'Leave out the item table, and put the figures under "items".',
        )
    if isinstance(file.doc, dict) and {"assignment", "status"} & file.doc.keys():
        cause = f"{file.place} is a result, not an instance."
        raise beside.log.fatal(cause, "Give the preferences.")
    return _build(file.place, file.doc, beside.log)


def json_draft(file: Json, stated: Instance, beside: Companions) -> Draft:
    """Open up the market that `read_instance` gave, to take what is given beside it."""
    options, log = beside.options, beside.log
    doc = _amended(file.doc, stated, beside)
    preferences, _, keywords = document.unpack(doc)
    start, item, tier = labels.number_choices(preferences, labels.index_of(stated.items))
    known, items = Names(stated.texts[1]), list(stated.items)
    choices = Choices(
        stated.people, stated.texts[1], start, item, tier, HOW, lambda _: file.place, declared=True
    )
    answers = gather(choices, known, beside)
    if "late" in beside.files:
        names, item = match(answers.choices, known, file.place, options, log)
        items += names[len(items) :]
        bans = keywords["exclusions"] = dict(keywords["exclusions"])
        for person, conflicts in exclusions(answers.choices, names, log).items():
            bans[person] = [*(bans.get(person) or ()), *conflicts]
    rules, unenforced = minimums.from_document(items, keywords, options.minimums, file.place, log)
    return Draft(answers, items, item, keywords | rules, unenforced, document.notes(doc))


def _build(place: str, doc: Any, log: Log) -> Instance:
    log.check()
    try:
        return from_document(doc)
    except InputError as error:
        raise log.fatal(f"{place}: {error}") from None


def _amended(doc: dict[str, Any], instance: Instance, beside: Companions) -> dict[str, Any]:
    """Return the document with the defaults and the groups. `instance` is `doc` as it stands."""
    options, declared = beside.options, doc.get("items") or {}
    defaults = {"copies": options.copies, "cost": options.cost and Decimal(options.cost)}
    items = {
        item: defaults | {k: x for k, x in declared.get(item, {}).items() if x is not None}
        for item in instance.items
    }
    by_text = dict(zip(instance.texts[1], items.values(), strict=True))
    member_of = [str(item["group"]) if "group" in item else None for item in items.values()]
    groups = beside.groups(list(by_text), member_of)
    for name, group in (groups or {}).items():
        for item in group.pop("items"):
            by_text[item]["group"] = name
    return doc | {"items": items, "groups": groups or doc.get("groups")}
