"""The result of `closest`."""

from dataclasses import dataclass

from popmatch import words
from popmatch.results.allocation import Allocation
from popmatch.results.solution import Status
from popmatch.results.summary import Step, Summary


@dataclass(frozen=True, eq=False, repr=False)
class Closest(Allocation):
    """A Pareto optimal matching that loses its worst vote by few."""

    margin: int  # exact: the net votes of this matching's best rival
    lower_bound: int  # it is proven that no matching has a smaller margin

    keys = ("status", "margin", "lower_bound", "placed", "total_rank", "assignment", "certificate")

    @property
    def status(self) -> Status:
        return "optimal" if self.margin == self.lower_bound else "feasible"

    def summary(self) -> Summary:
        placed = f"{self.placed_text()}."
        if not self.margin:
            verdict = "This matching is popular: it is proven that no other beats it in a vote."
            return Summary("yes", verdict, [placed], bars=self.bars())
        verdict = (
            "No popular matching exists. This one loses its worst vote by a margin of "
            f"{self.margin:,}."
        )
        steps = []
        if self.status == "optimal":
            proof = "Proven: no matching loses by fewer."
        else:
            bound = words.count(self.lower_bound, "vote")
            proof = f"Not proven closest: every matching loses by at least {bound}."
            steps.append(Step("closest", "--time-limit SECONDS", "To search for longer"))
        facts = [proof, f"{placed} Nobody can do better unless someone else does worse."]
        return Summary("yes", verdict, facts, bars=self.bars(), steps=steps)
