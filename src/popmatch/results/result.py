"""What every result has."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, ClassVar, Literal, TypeAlias

from popmatch.core.lists import Ids, Ints
from popmatch.model.figures import plain
from popmatch.model.instance import Instance

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """An answer about `instance`."""

    instance: Instance

    keys: ClassVar[tuple[str, ...]]  # the attributes that make up the JSON form

    @property
    def format(self) -> int:
        return self.instance.format

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form: labels as strings, and no key that does not apply."""
        twin = replace(self, instance=self.instance.as_text())
        values = {key: getattr(twin, key) for key in ("format", *self.keys)}
        return {
            key: plain(value) if isinstance(value, Decimal) else value
            for key, value in values.items()
            if value is not None
        }


def labelled(instance: Instance, seats: Ids) -> dict[Hashable, Hashable | None]:
    held = map([*instance.items, None].__getitem__, seats.tolist())
    return dict(zip(instance.people, held, strict=True))


def person_labels(instance: Instance, people: Ints) -> list[Hashable]:
    return [instance.people[a] for a in people.tolist()]


def pool_labels(instance: Instance, pools: Ints) -> list[Hashable]:
    return [instance.label(pool) for pool in pools.tolist()]
