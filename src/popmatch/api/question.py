"""From the arguments of a public function to the problem that its solver sees."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from popmatch import words
from popmatch.api.arguments import require_instance, require_seed, require_switch
from popmatch.core.lists import UNPLACED, Ids, Ints
from popmatch.errors import Blank, InputError, Remedy
from popmatch.model import allowed
from popmatch.model.assignment import Assignment, number_assignment
from popmatch.model.instance import Instance, warn
from popmatch.model.matching import Clash, Matching
from popmatch.model.previous import Previous
from popmatch.model.problem import Problem
from popmatch.model.terms import Terms
from popmatch.present.changes import previous_warnings
from popmatch.solvers.mip.clock import Clock
from popmatch.solvers.rules.cancelling import cancel
from popmatch.solvers.rules.clash import clash_of
from popmatch.solvers.rules.restrict import placing_most, with_promises
from popmatch.solvers.rules.spare import with_spare_seats

CANCELLING_SECONDS = 60


@dataclass(frozen=True, eq=False)
class Question:
    instance: Instance
    terms: Terms
    problem: Problem
    clash: Clash | None = None  # where the rules allow no matching at all

    @property
    def fields(self) -> dict[str, Any]:
        """What a result records of its question."""
        return {"instance": self.instance, "terms": self.terms, "conflict": self.clash}

    def finish(self, matching: Matching) -> Matching:
        """Give out the spare seats, if that was asked for."""
        return (
            with_spare_seats(self.instance, matching, self.terms) if self.terms.fill else matching
        )

    def own(self, assignment: Assignment) -> Matching:
        """Return a user's matching, or name the rule of this question that it breaks."""
        published, notes = number_assignment(self.instance, assignment)
        matching = allowed.own_matching(self.instance, self.problem, published, self.terms.fill)
        _require_running(self.instance, self.terms, published)
        allowed.require_promises(self.instance, self.problem, matching.seats)
        allowed.require_most_placed(self.problem, matching.seats)
        warn(notes, depth=2)
        return matching


def terms_of(
    instance: Instance,
    *,
    place_most: bool = False,
    previous: Assignment | None = None,
    no_losers: bool = False,
    fill: bool = False,
    seed: int | None = None,
) -> Terms:
    """Check the arguments that the public functions share."""
    require_instance(instance)
    if no_losers and previous is None:
        raise InputError(
            "No losers needs the allocation that nobody may lose from.",
            Remedy("Give it", {"previous": Blank("FILE")}),
        )
    return Terms(
        require_switch(place_most, "place_most"),
        None if previous is None else Previous.of(instance, previous),
        require_switch(no_losers, "no_losers"),
        require_switch(fill, "fill"),
        require_seed(seed),
    )


def pose(instance: Instance, terms: Terms, seconds: float = CANCELLING_SECONDS) -> Question:
    """Apply the rules in their order: pins and exclusions, promises, cancelling, placing the most.

    Choosing what to cancel may take up to `seconds`.
    """
    problem, terms = _with_previous(instance, terms)
    optional = _may_be_cancelled(instance, terms.seed)
    if len(optional):
        cancelled, is_best = cancel(problem, optional, Clock(seconds))
        terms = replace(terms, cancelled=sorted(cancelled), cancelled_best=is_best)
    return _settled(instance, terms, problem)


def pose_about(
    instance: Instance, terms: Terms, assignment: Assignment
) -> tuple[Question, Matching]:
    """Pose a question about a user's matching, which itself shows what was cancelled."""
    problem, terms = _with_previous(instance, terms)
    published, notes = number_assignment(instance, assignment)
    matching = allowed.own_matching(instance, problem, published, terms.fill)
    allowed.require_promises(instance, problem, matching.seats)
    terms = replace(terms, cancelled=allowed.idle_items(instance, published))
    question = _settled(instance, terms, problem)
    allowed.require_most_placed(question.problem, matching.seats)
    warn(notes, depth=2)
    return question, replace(matching, problem=question.problem)


def _with_previous(instance: Instance, terms: Terms) -> tuple[Problem, Terms]:
    problem = Problem.of(instance)
    if terms.previous is None:
        return problem, terms
    problem = replace(problem, previous=terms.previous.seats)
    if terms.no_losers:
        problem = with_promises(problem)
        votes = instance.pinned_seats == UNPLACED
        lapsed = votes & (terms.previous.seats != UNPLACED) & ~problem.promised
        terms = replace(terms, unpromised=np.flatnonzero(lapsed).tolist())
    warn(previous_warnings(instance, terms), depth=3)
    return problem, terms


def _may_be_cancelled(instance: Instance, seed: int | None) -> Ints:
    """Return the optional items, in their order of priority. One with a pin has to run."""
    idle = allowed.idle_items(instance, instance.pinned_seats) if instance.optional.any() else []
    items = np.array(idle, np.int64)
    return items if seed is None else np.random.default_rng(seed).permutation(items)


def _settled(instance: Instance, terms: Terms, problem: Problem) -> Question:
    if terms.cancelled:
        problem = problem.without_items(terms.cancelled)
    if clash := clash_of(problem):
        return Question(instance, terms, problem, clash)
    return Question(instance, terms, placing_most(problem) if terms.place_most else problem)


def _require_running(instance: Instance, terms: Terms, published: Ids) -> None:
    idle = allowed.idle_items(instance, published)
    if differing := sorted(set(idle) ^ set(terms.cancelled)):
        names = words.listing([instance.items[b] for b in differing])
        raise InputError(
            f"The assignment differs from popmatch's choice of what runs, in {names}. "
            "Votes are held only between matchings that run the same items.",
            "Check it on its own, or make the minimums firm and remove what is cancelled",
        )
