"""The closest matching, in words."""

from popmatch import words
from popmatch.errors import Blank
from popmatch.present.allocation import AllocationPresenter
from popmatch.present.summary import Step, Summary
from popmatch.results.closest import Closest


class ClosestPresenter(AllocationPresenter[Closest]):
    def own_summary(self) -> Summary:
        placed = f"{self.placed_text()}."
        if not self.result.margin:
            verdict = "This matching is popular: it is proven that no other beats it in a vote."
            return Summary("yes", verdict, [placed], bars=self.bars())
        verdict = (
            "No popular matching exists. This one loses its worst vote by a margin of "
            f"{self.result.margin:,}."
        )
        steps = []
        if self.result.status == "optimal":
            proof = "Proven: no matching loses by fewer."
        else:
            bound = words.count(self.result.lower_bound, "vote")
            proof = f"Not proven closest: every matching loses by at least {bound}."
            steps.append(Step("closest", {"time_limit": Blank("SECONDS")}, "To search for longer"))
        facts = [proof, f"{placed} Nobody can do better unless someone else does worse."]
        return Summary("yes", verdict, facts, bars=self.bars(), steps=steps)
