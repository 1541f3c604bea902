"""Instance JSON, with any defaults, groups and pins that are given beside it."""

from decimal import Decimal
from typing import Any

from popmatch.errors import InputError
from popmatch.io.read.cells.files import Json
from popmatch.io.read.companions import Companions
from popmatch.io.read.problems import Log
from popmatch.model.instance import Instance, from_document


def read_instance(file: Json, beside: Companions) -> Instance:
    options, log = beside.options, beside.log
    if "items" in beside.files:
        raise log.fatal(
            f"{file.place} is instance JSON, which holds its own items.",
            'Leave out the item table, and put the figures under "items".',
        )
    if isinstance(file.doc, dict) and {"assignment", "status"} & file.doc.keys():
        raise log.fatal(f"{file.place} is a result, not an instance.", "Give the preferences.")
    instance = _build(file.place, file.doc, log)
    if beside.files or options.copies is not None or options.cost is not None:
        return _build(file.place, _amended(file.doc, instance, beside), log)
    return instance


def _build(place: str, doc: Any, log: Log) -> Instance:
    log.check()
    try:
        return from_document(doc)
    except InputError as error:
        raise log.fatal(f"{place}: {error}") from None


def _amended(doc: dict[str, Any], instance: Instance, beside: Companions) -> dict[str, Any]:
    """Return the document that says it all. `instance` is `doc` as it stands."""
    options, declared = beside.options, doc.get("items") or {}
    defaults = {"copies": options.copies, "cost": options.cost and Decimal(options.cost)}
    items = {
        item: defaults | {k: x for k, x in declared.get(item, {}).items() if x is not None}
        for item in instance.items
    }
    pins = (doc.get("pins") or {}) | beside.pins(instance.people, instance.items)
    by_text = dict(zip(instance.texts[1], items.values(), strict=True))
    member_of = [str(item["group"]) if "group" in item else None for item in items.values()]
    groups = beside.groups(list(by_text), member_of)
    for name, group in (groups or {}).items():
        for item in group.pop("items"):
            by_text[item]["group"] = name
    return doc | {"items": items, "groups": groups or doc.get("groups"), "pins": pins}
