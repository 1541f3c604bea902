"""Whether the rules allow any matching; if not, a small set of them that clash, and a way out."""

from collections.abc import Iterator

import numpy as np

from popmatch.core.lists import Flags, Ids, Ints
from popmatch.model.matching import Clash
from popmatch.model.problem import Bounds, Problem
from popmatch.solvers.network import Extra, Network, Objective, Routing
from popmatch.verify.rules import require_clash

_EFFORT = 2_000_000  # arcs times the cuts that are tried


def clash_of(problem: Problem) -> Clash | None:
    if not problem.must_place:
        return None
    routing = Network(problem, problem.options).fullest()
    if routing.complete:
        return None
    inside, crowded = min(_cuts(routing), key=lambda cut: np.count_nonzero(cut[0]))
    options = problem.options
    within = np.append(inside, False)[problem.node(options.item)]
    options_within = np.bincount(options.owner[within], minlength=problem.people)
    involved = options_within == options.lengths if crowded else options_within > 0
    clash = Clash(problem, inside, crowded, np.flatnonzero(involved), _nearest_loads(problem))
    require_clash(clash)
    return clash


def _cuts(routing: Routing) -> Iterator[tuple[Flags, bool]]:
    """Yield sets of pools that break Hoffman's condition, and whether each is crowded.

    After a maximum flow, all that one excess can reach is such a set, and so is all that can reach
    one need. A set with the sink in it names most of the market. The sink is never in both kinds.
    """
    problem, excess = routing.network.problem, routing.flow.excess
    tail, head = routing.residual
    tries = max(_EFFORT // max(len(tail), 1), 1)
    for crowded, ends, arcs in (
        (True, excess > 0, (tail, head)),
        (False, excess < 0, (head, tail)),
    ):
        with_sink = _reached(len(excess), problem.sink, *reversed(arcs))
        for node in np.flatnonzero(ends & ~with_sink)[:tries]:
            yield _reached(len(excess), node, *arcs)[: problem.pools], crowded


def _reached(nodes: int, first: int, tail: Ids, head: Ids) -> Flags:
    reached: Flags = np.arange(nodes) == first
    while len(new := head[reached[tail] & ~reached[head]]):
        reached[new] = True
    return reached


def _nearest_loads(problem: Problem) -> Ints:
    """Return the loads of a matching that misses minimums and passes capacities by the least.

    A seat up to a pool's minimum earns 1, and one beyond its capacity costs 1. Of equal answers,
    this is the one that adds the fewest seats.
    """
    least, most = problem.bounds
    pools = np.arange(problem.pools)
    lots = Extra(np.tile(pools, 2), np.append(problem.minimum, np.full(len(pools), problem.people)))
    change, added = (Objective(extra=np.repeat(cost, len(pools))) for cost in ([-1, 1], [0, 1]))
    free_of_charge = Bounds(np.zeros_like(least), most - least)
    network = Network(problem, problem.options, free_of_charge, extra=lots)
    nearest = network.cheapest([change, added])
    assert nearest is not None, "every pool can take everyone"
    return problem.loads(nearest.seats)
