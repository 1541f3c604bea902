"""Popular chances, as the equilibrium of a game in which two matchings compete for votes."""

import numpy as np

from popmatch.core.market import NO_GROUP, Market
from popmatch.errors import ProofError
from popmatch.fallback.kinds import Kinds
from popmatch.search.highs import Job, Run
from popmatch.search.program import Program, Values


def popular_chances(market: Market, kinds: Kinds) -> Values:
    return _solve(market, kinds)[0]


def _solve(market: Market, kinds: Kinds) -> tuple[Values, Values]:
    """Return popular chances of each entry, and the prices of the pools that prove them so."""
    options, owner, program = kinds.options, kinds.owner, Program()
    chance = program.variables(len(owner), upper=np.inf)
    temptation = program.variables(options.people, lower=-1, upper=np.inf, cost=kinds.count)
    price = program.variables(market.pools, upper=np.inf, cost=market.room)

    program.add(program.rows(options.people, lower=1, upper=1)[owner], chance)
    room, untempted = (
        program.rows(market.pools, upper=market.room),
        program.rows(len(owner), lower=0),
    )
    one, other, vote = kinds.pairs
    program.add(untempted, temptation[owner])
    program.add(untempted[one], chance[other], -vote)
    for pool_of in (np.arange(market.items), market.group):
        pool = np.append(pool_of, NO_GROUP)[options.item]
        inside = pool != NO_GROUP
        program.add(room[pool[inside]], chance[inside], kinds.count[owner[inside]])
        program.add(untempted[inside], price[pool[inside]])

    with Run(Job(program.matrix(), {"solver": "ipm"})) as run:
        while (update := run.poll(0.1)) is None:
            pass
    if update.state != "optimal" or update.values is None:
        raise ProofError("HiGHS did not solve the program of the lottery. Please report it.")
    return update.values[chance], update.values[price]
