"""How a reason speaks: about a person or to them, and in the field's terms or in plain words."""

from collections.abc import Hashable
from typing import NamedTuple

from popmatch import words


class Peers(NamedTuple):
    """What to call the matchings that a result is set against."""

    one: str
    every: str
    found: str


class Wording(NamedTuple):
    aim: str  # comes before anything that is said of the peers
    none_popular: str
    closest: str
    popular: Peers
    as_close: Peers


TECHNICAL = Wording(
    aim="",
    none_popular=(
        "no popular matching exists: however seats are given, some other way wins a vote"
    ),
    closest="no popular matching exists, and this is the closest to one that was found",
    popular=Peers("popular matching", "popular matchings", "popular matchings that were found"),
    as_close=Peers(
        "matching that comes as close",
        "matchings that come as close",
        "matchings that were found to come as close",
    ),
)
PLAIN = Wording(
    aim=(
        "The aim is an allocation that no other within the rules would beat in a vote of everyone "
        "taking part."
    ),
    none_popular="no allocation meets that aim",
    closest="no allocation meets that aim, and this is the closest that was found",
    popular=Peers(
        "allocation that meets that aim",
        "allocations that meet that aim",
        "allocations that were found to meet that aim",
    ),
    as_close=Peers(
        "allocation that comes as close",
        "allocations that come as close",
        "allocations that were found to come as close",
    ),
)


class Voice(NamedTuple):
    """A person's name opens a reason, and pronouns follow."""

    has: str
    is_: str
    they: str
    them: str
    their: str
    theirs: str
    wording: Wording

    @staticmethod
    def about(person: Hashable, wording: Wording) -> "Voice":
        name = words.name(person)
        return Voice(f"{name} has", f"{name} is", "they", "them", "their", "theirs", wording)


YOU = Voice("You have", "You are", "you", "you", "your", "yours", PLAIN)
