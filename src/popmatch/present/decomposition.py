"""The partition of the first-choice graph, in tables."""

from popmatch.present.presenter import Presenter
from popmatch.present.summary import Summary
from popmatch.results.decomposition import Decomposition
from popmatch.results.table import Coded, Table

_CLASSES = ("even", "odd", "unreachable")


class DecompositionPresenter(Presenter[Decomposition]):
    def own_summary(self) -> Summary:
        people, items = self.result.partition[:2]
        rows = [
            (name, int((people == kind).sum()), int((items == kind).sum()))
            for kind, name in enumerate(_CLASSES)
        ]
        table = Table.of_rows("Classes", ("class", "people", "items"), rows)
        return Summary("yes", "The partition of the first-choice graph.", table=table)

    def own_tables(self) -> list[Table]:
        people, items, _ = self.instance.texts
        return [
            Table(
                "People",
                {"person": people, "class": Coded(_CLASSES, self.result.partition.person_kind)},
            ),
            Table(
                "Items", {"item": items, "class": Coded(_CLASSES, self.result.partition.item_kind)}
            ),
        ]
