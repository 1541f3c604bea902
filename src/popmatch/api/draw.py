"""`draw`."""

import os
from collections.abc import Mapping
from typing import Any

from popmatch.api.arguments import require_seed
from popmatch.api.result import Result
from popmatch.errors import InputError
from popmatch.io.read.lottery import draws_of, read_draws
from popmatch.model.instance import Instance
from popmatch.present.draw import DrawPresenter
from popmatch.results import draw as data
from popmatch.results.lottery import Lottery
from popmatch.solvers.lottery.ticket import digits_of, pick, ticket_of


class Draw(Result, data.Draw):
    """The matching that a seed picks from a published lottery.

    Attributes
    ----------
    assignment : dict
        Each person's item, or `None` for someone unplaced.
    placed : int
    filled : list
        The people in a seat that they did not choose. They are not in `placed`.
    seed, hash, ticket, number
        The seed, the start of its hash, that as a fraction, and the draw it falls in, from 1.

    Examples
    --------
    >>> draw({"draws": [{"weight": 1, "assignment": {"Ann": "Dune"}}]}, 1).hash
    '6b86b273ff34'
    """

    _presenter = DrawPresenter


def draw(lottery: Lottery | Mapping[str, Any] | str | os.PathLike[str], seed: int) -> Draw:
    """Return the draw that a seed picks, from the published lottery alone.

    The *ticket* is the first 12 hexadecimal digits of the SHA-256 hash of the seed in decimal,
    divided by 16**12. The first draw at which the weights so far exceed it is the one.

    Parameters
    ----------
    lottery : Lottery, mapping or path
        The result of `lottery`, its JSON form, or a file of that.
    seed : int
        A whole number, 0 or more, that is agreed after the lottery is published.

    Returns
    -------
    Draw

    Raises
    ------
    InputError
        If the seed is not valid, the lottery is damaged, or its draws were left out for size.

    Notes
    -----
    It takes time linear in the lottery, and gives the same draw under every version of popmatch
    and of its libraries. SHA-256 is defined in FIPS 180-4.

    Examples
    --------
    >>> from popmatch import lottery
    >>> market = Instance({"Ann": ["Dune"], "Bo": ["Dune"]})
    >>> draw(lottery(market).to_dict(), 7).assignment == lottery(market, seed=7).assignment
    True
    """
    number = require_seed(seed)
    if number is None:
        raise InputError("A draw needs a seed.", "Give a whole number, 0 or more")
    if isinstance(lottery, str | os.PathLike):
        draws = read_draws(lottery)
    elif isinstance(lottery, Lottery):
        doc = {"clash": lottery.clash} if lottery.clash else {"draws": lottery.draws}
        draws = draws_of(doc, "The lottery")
    else:
        draws = draws_of(lottery, "The lottery")
    position, drawn = pick(((each["weight"], each) for each in draws), number)
    assignment = dict(drawn["assignment"])
    return Draw(
        instance=Instance({a: [] if b is None else [b] for a, b in assignment.items()}),
        seed=number,
        hash=digits_of(number),
        ticket=float(ticket_of(number)),
        number=position + 1,
        among=len(draws),
        assignment=assignment,
        filled=list(drawn.get("filled", ())),
    )
