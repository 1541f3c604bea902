"""What becomes of minimum sizes: they are required, a reason to cancel, or only a warning."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from popmatch import words
from popmatch.errors import Blank, Remedy
from popmatch.io.read.problems import Log
from popmatch.io.read.tables.items import Items


def warn_unenforced(place: str, log: Log, *, may_cancel: bool = True) -> None:
    ways = [Remedy("Require them", {"minimums": "require"})]
    if may_cancel:
        ways.append(Remedy("Cancel what falls short", {"minimums": "cancel"}))
    log.warn(f"{place} has minimum sizes, which are not enforced.", *ways)


def from_table(
    items: Sequence[str], table: Items, keywords: Mapping[str, Any], mode: str | None, log: Log
) -> dict[str, Any]:
    """Return the keywords of `Instance` that enforce the item table's minimums."""
    least, must_run = (table.column(role, len(items)) for role in ("minimum", "must_run"))
    sizes = {item: size for item, size in zip(items, least, strict=True) if size}
    optional = [
        item
        for item, is_firm in zip(items, must_run, strict=True)
        if mode == "cancel" and item in sizes and not is_firm
    ]
    _report(sizes, optional, keywords["groups"] or {}, log)
    return {"minimums": sizes, "optional": optional}


def from_document(
    items: Sequence[Hashable], keywords: Mapping[str, Any], mode: str | None, place: str, log: Log
) -> tuple[dict[str, Any], dict[int, int]]:
    """Return the keywords that a mode overrides in instance JSON, and the minimums it lifts."""
    if mode is None:
        return {}, {}
    sizes = {item: size for item, size in keywords["minimums"].items() if size}
    groups = keywords["groups"]
    if mode != "warn":
        optional = list(sizes) if mode == "cancel" else []
        _report(sizes, optional, groups, log)
        return {"optional": optional}, {}
    if sizes or any(group.get("minimum") for group in groups.values()):
        warn_unenforced(place, log)
    lifted = {name: group | {"minimum": None} for name, group in groups.items()}
    by_number = {b: sizes[item] for b, item in enumerate(items) if item in sizes}
    return {"minimums": None, "optional": None, "groups": lifted}, by_number


def _report(
    sizes: Mapping[Any, int], optional: Sequence[Hashable], groups: Mapping[Any, Any], log: Log
) -> None:
    may_go = set(optional)
    fates = {
        "may be cancelled": optional,
        "must run": [item for item in sizes if item not in may_go],
        "must be met by the groups": [name for name in groups if groups[name].get("minimum")],
    }
    if said := [f"{fate}: {words.listing(names)}" for fate, names in fates.items() if names]:
        log.note("Minimums", "; ".join(said))
    else:
        log.warn(
            "No item or group has a minimum size, so there is none to enforce.",
            Remedy("Name the item table's column", {"item_column": Blank("minimum=COLUMN")}),
        )
