"""The closest matching, in words."""

from collections.abc import Iterator

from popmatch.errors import Blank
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.summary import Step, Summary
from popmatch.present.verdict import popular_verdict
from popmatch.results.closest import Closest


class ClosestPresenter(AllocationPresenter[Closest]):
    def own_summary(self) -> Summary:
        result = self.result
        steps = [*self.placing_steps("closest"), *self.fill_step("closest")]
        if not result.margin:
            facts = [f"{self.placed_text()}.", *self.row_order_facts()]
            return Summary(
                "yes", popular_verdict(self.rivals), facts, bars=self.bars(), steps=steps
            )
        under = "" if self.rivals == "matching" else " under these rules"
        verdict = (
            f"No popular matching exists{under}. This one loses its worst vote by a margin of "
            f"{result.margin:,}."
        )
        if result.status != "optimal":
            steps.insert(
                0, Step("closest", {"time_limit": Blank("SECONDS")}, "To search for longer")
            )
        return Summary("yes", verdict, list(self._facts()), bars=self.bars(), steps=steps)

    def _facts(self) -> Iterator[str]:
        result = self.result
        yield f"{self.placed_text()}."
        if result.status == "optimal":
            yield f"Proven: no {self.rivals} loses by fewer."
        else:
            least = f"{result.lower_bound:,} {'vote' if result.lower_bound == 1 else 'votes'}"
            yield f"Not proven closest: every {self.rivals} loses by at least {least}."
        yield (
            "The margin is the most by which those who would prefer an allowed rival "
            f"{'outweigh' if self.instance.is_weighted else 'outnumber'} those who prefer this one."
        )
        if result.terms.previous is None:
            yield "Nobody can do better unless someone else does worse, or a rule is broken."
        elif result.moved:
            yield "It moves the fewest that the search found at this margin. Fewer may be possible."
        yield from self.row_order_facts()
