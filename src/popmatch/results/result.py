"""What every result has."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, ClassVar, Literal, TypeAlias

from popmatch.core.lists import Ids, Ints
from popmatch.model.figures import plain
from popmatch.model.instance import Instance
from popmatch.model.matching import Clash
from popmatch.model.terms import Terms
from popmatch.results.clash import clash_record

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """An answer about `instance`."""

    instance: Instance
    terms: Terms = field(default_factory=Terms)
    conflict: Clash | None = None  # where the rules allow no matching at all

    keys: ClassVar[tuple[str, ...]]  # the attributes that make up the JSON form

    @property
    def format(self) -> int:
        has_terms = self.terms.switches or self.terms.previous is not None
        return 2 if has_terms else self.instance.format

    @property
    def cancelled(self) -> list[Hashable]:
        """The optional items that do not run."""
        return [self.instance.items[b] for b in self.terms.cancelled]

    @property
    def clash(self) -> dict[str, Any] | None:
        """Where the rules allow no matching: who and what clash, and a change that would do."""
        return None if self.conflict is None else clash_record(self.instance, self.conflict)

    @property
    def keys_of_rules(self) -> list[str]:
        """The further attributes of the JSON form, each only under the rule that it is about."""
        return ["cancelled", "clash"] if self.instance.optional.any() else ["clash"]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form: labels as strings, and no key that does not apply."""
        twin = replace(self, instance=self.instance.as_text(), terms=self.terms.as_text())
        values = {key: getattr(twin, key) for key in ("format", *self.keys, *self.keys_of_rules)}
        if self.terms.switches:
            values["rules"] = self.terms.switches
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
