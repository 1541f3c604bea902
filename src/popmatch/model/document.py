"""The instance JSON form, taken apart into the arguments of `Instance`."""

from collections.abc import Mapping
from typing import Any

from popmatch.errors import InputError
from popmatch.model.labels import fields
from popmatch.words import quoted, suggestion

FORMAT = 1


def check_format(doc: Mapping[str, Any]) -> None:
    """Refuse an instance or a result that this version cannot be sure to read whole."""
    version = doc.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError(
            f'"format" is {quoted(version)}. Write it as {FORMAT}, with no quotes or point.'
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
    doc = fields(given, "The instance", ("format", "people", "items", "groups", "pins"))
    if "people" not in doc:
        raise InputError('The instance has no "people". Map each person to a list of items.')
    items = _records(doc, "items", ("copies", "cost", "max_copies", "group"))
    limits = _records(doc, "groups", ("limit", "cost", "max_limit"))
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
        for keyword, key in (("copies", "copies"), ("costs", "cost"), ("max_copies", "max_copies"))
    }
    keywords |= {"groups": groups, "pins": _section(doc, "pins")}
    return _section(doc, "people"), list(items) or None, keywords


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
