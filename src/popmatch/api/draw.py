"""`draw`."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from popmatch.api.arguments import require_seed
from popmatch.api.result import Result
from popmatch.errors import InputError, InputWarning
from popmatch.io.read.lottery import draws_of, read_lottery
from popmatch.model.instance import Instance, warn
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
    doc: Any = lottery
    place = "The lottery"
    if isinstance(lottery, str | os.PathLike):
        doc, place = read_lottery(lottery), str(lottery)
    elif isinstance(lottery, Lottery):
        doc = {"clash": lottery.clash} if lottery.clash else {"draws": lottery.draws}
    draws = draws_of(doc, place)
    position, drawn = pick(((each["weight"], each) for each in draws), number)
    assignment = dict(drawn["assignment"])
    if doc.get("seed") == number and doc.get("assignment", assignment) != assignment:
        warn(
            [
                f'{place} records another draw for seed {number}, under "assignment". '
                "It was drawn by popmatch 1.0, which drew in another way, or it has been changed."
            ]
        )
    with warnings.catch_warnings():  # whoever is unplaced here may well have chosen something
        warnings.simplefilter("ignore", InputWarning)
        held = Instance({a: [] if b is None else [b] for a, b in assignment.items()})
    return Draw(
        instance=held,
        seed=number,
        hash=digits_of(number),
        ticket=float(ticket_of(number)),
        number=position + 1,
        among=len(draws),
        assignment=assignment,
        filled=list(drawn.get("filled", ())),
    )
