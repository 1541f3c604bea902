"""A family of matchings: all those that keep to some options and some bounds on the loads.

The allowed matchings are one family, those that a set of prices proves popular are another, and so
are the best of any family by an objective. Two members differ by cycles in the residual graph of
either, so an option is used by some member exactly when it is held or lies in a strong component.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from popmatch.core.lists import Flags, Ids, Ints, Lists
from popmatch.core.strong_components import strong_components
from popmatch.model.matching import Matching
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.margin.prices import judge, prices_of, surpluses
from popmatch.solvers.network import Network, Objective
from popmatch.solvers.popular.best import bounds_at_prices
from popmatch.solvers.popular.contested import popular_options
from popmatch.solvers.popular.demand import demanded


@dataclass(frozen=True, eq=False)
class Family:
    problem: Problem
    options: Lists
    bounds: Bounds
    seats: Ids  # one member

    @staticmethod
    def allowed(problem: Problem, seats: Ids) -> "Family":
        """Return every matching that keeps the rules, given one."""
        return Family(problem, problem.options, problem.bounds, seats).trimmed()

    @staticmethod
    def proven_with(matching: Matching) -> "Family":
        """Return every matching that the prices of this one prove popular.

        Unless the problem `must_place`, it has to come from `best_popular`.
        """
        problem, duals = matching.problem, matching.duals
        assert duals is not None
        bounds = bounds_at_prices(problem.bounds, duals)
        if problem.is_plain:  # the same options, from a pass that stops early in each list
            options = popular_options(problem, duals[: problem.pools] > 0)
        else:
            options = demanded(problem, duals)
        return Family(problem, options, bounds, matching.seats).trimmed()

    @staticmethod
    def as_close_as(problem: Problem, seats: Ids) -> "Family":
        """Return the best matchings at the prices that prove the margin of `seats`.

        None of them has a larger margin. If theirs is smaller, `seats` is not among them.
        """
        options, prices = problem.options, prices_of(problem, judge(problem, seats).duals)
        least_surplus = Objective(option=surpluses(options, problem.weight, prices))
        return Family(problem, options, problem.bounds, seats).best_by(least_surplus)

    @cached_property
    def undecided(self) -> Ints:
        """The people on whom the members differ."""
        return np.flatnonzero(self.options.lengths > 1)

    def trimmed(self) -> "Family":
        """Drop the options that no member uses, and fix the loads that no member changes.

        A person needs no node: they are an arc from what they hold to each of their other options.
        """
        problem, (least, most) = self.problem, self.bounds
        load, parent = node_loads(problem, self.seats), problem.parent
        option = problem.node(self.options.item)
        held = np.repeat(problem.node(self.seats), self.options.lengths)
        moves = option != held
        may_rise, may_fall = np.flatnonzero(load < most), np.flatnonzero(load > least)
        tail = np.concatenate([held[moves], may_rise, parent[may_fall]], dtype=np.int32)
        head = np.concatenate([option[moves], parent[may_rise], may_fall], dtype=np.int32)
        component = strong_components(problem.sink + 1, tail, head)
        varies = component[: problem.sink] == component[parent]
        return replace(
            self,
            options=self.options.where(component[option] == component[held]),
            bounds=Bounds(np.where(varies, least, load), np.where(varies, most, load)),
        )

    def best_by(self, objective: Objective) -> "Family":
        """Return the members of least cost: those that use only arcs of reduced cost 0."""
        network = Network(self.problem, self.options, self.bounds)
        best = network.cheapest([objective])
        assert best is not None, "the family has a member"
        is_held = best.amount > 0
        is_level = np.ones(len(is_held), np.bool_)
        is_level[network.chosen] = best.flow.reduced[: len(network.chosen)] == 0
        may_leave = is_level[is_held][network.owner]
        options = self.options.where(is_held | (is_level & may_leave))
        bounds = bounds_at_prices(self.bounds, best.duals)
        return Family(self.problem, options, bounds, best.seats).trimmed()

    def includes(self, seats: Ids) -> bool:
        held: Flags = self.options.item == seats[self.options.owner]
        load, (least, most) = node_loads(self.problem, seats), self.bounds
        return bool(held.sum() == len(seats) and ((least <= load) & (load <= most)).all())


def node_loads(problem: Problem, seats: Ids) -> Ints:
    """Return how many of these seats each pool has, and last how many are no seat."""
    loads = problem.loads(seats)
    return np.append(loads, len(seats) - loads[: problem.items].sum())
