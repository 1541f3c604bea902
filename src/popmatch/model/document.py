"""The instance JSON form, to and from the arguments of `Instance`."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from popmatch.errors import InputError
from popmatch.model.figures import plain
from popmatch.model.labels import fields
from popmatch.words import quoted, suggestion

FORMAT = 2  # the newest; a market with no rules is still written as format 1
_SECTIONS = ("pins", "weights", "exclusions", "pair_costs")  # each is also a keyword
_ITEM_KEYS = {
    "copies": "copies",
    "cost": "costs",
    "max_copies": "max_copies",
    "minimum": "minimums",
}


def check_format(doc: Mapping[str, Any]) -> None:
    """Refuse an instance or a result that this version cannot be sure to read whole."""
    version = doc.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError(
            f'"format" is {quoted(version)}. Write it as 1 or {FORMAT}, with no quotes or point.'
        )
    if version > FORMAT:
        raise InputError(
            f"This is format {version}, and this popmatch reads up to format {FORMAT}. "
            "Upgrade popmatch."
        )


def unpack(given: object) -> tuple[Mapping[Any, Any], list[Any] | None, dict[str, Any]]:
    """Return the preferences, the declared items if there are any, and the keyword arguments."""
    if isinstance(given, Mapping):
        check_format(given)
    doc = fields(given, "The instance", ("format", "people", "items", "groups", *_SECTIONS))
    if "people" not in doc:
        raise InputError('The instance has no "people". Map each person to a list of items.')
    items = _records(doc, "items", (*_ITEM_KEYS, "optional", "group"))
    limits = _records(doc, "groups", ("limit", "cost", "max_limit", "minimum"))
    groups = {label: {**entry, "items": []} for label, entry in limits.items()}
    for item, entry in items.items():
        if (group := entry.get("group")) is not None and doc.get("groups") is not None:
            if isinstance(group, list | dict) or group not in groups:
                raise InputError(
                    f"item {quoted(item)} is in the group {quoted(group)}, which is not in "
                    f'"groups".{suggestion(group, groups) or " Add it there, with its limit."}'
                )
            groups[group]["items"].append(item)
    keywords: dict[str, Any] = {
        keyword: {item: entry.get(key) for item, entry in items.items()}
        for key, keyword in _ITEM_KEYS.items()
    }
    keywords["optional"] = [item for item, entry in items.items() if _is_optional(item, entry)]
    keywords["groups"] = groups
    keywords |= {key: _section(doc, key) for key in _SECTIONS}
    return _section(doc, "people"), list(items) or None, keywords


def pack(
    version: int, people: Mapping[Any, Any], items: Sequence[Any], keywords: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the document that `unpack` would take apart into these."""
    records: dict[Any, dict[str, Any]] = {item: {} for item in items}
    for key, keyword in _ITEM_KEYS.items():
        for item, figure in keywords[keyword].items():
            records[item][key] = _plain(figure)
    for item in keywords["optional"]:
        records[item]["optional"] = True
    groups = {}
    for label, group in keywords["groups"].items():
        groups[label] = {key: _plain(value) for key, value in group.items() if key != "items"}
        for item in group["items"]:
            records[item]["group"] = label
    sections = {"groups": groups} | {key: _plain(keywords[key]) for key in _SECTIONS}
    used = {key: section for key, section in sections.items() if section}
    return {"format": version, "people": people, "items": records, **used}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    return plain(value) if isinstance(value, Decimal) else value


def _is_optional(item: object, entry: Mapping[str, Any]) -> bool:
    optional = entry.get("optional")
    if not isinstance(optional, bool | None):
        raise InputError(
            f'"optional" of item {quoted(item)} is {quoted(optional)}.', "Write true or false"
        )
    return bool(optional)


def notes(doc: Mapping[str, Any]) -> list[str]:
    """Return the warnings for a document that `unpack` has accepted."""
    grouped = any(entry.get("group") is not None for entry in _section(doc, "items").values())
    if grouped and doc.get("groups") is None:
        return ['Items name a group, but there is no "groups" table, so no limit applies.']
    return []


def _section(doc: Mapping[str, Any], key: str) -> Mapping[Any, Any]:
    section = doc.get(key)
    if section is None and key != "people":
        return {}
    if not isinstance(section, Mapping):
        raise InputError(f'"{key}" must be a mapping with names as its keys.')
    return section


def _records(doc: Mapping[str, Any], key: str, known: tuple[str, ...]) -> dict[Any, Any]:
    return {
        label: fields(entry, f"{key[:-1]} {quoted(label)}", known)
        for label, entry in _section(doc, key).items()
    }
