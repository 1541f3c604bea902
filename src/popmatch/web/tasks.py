"""What the page offers to do. Each task is a function of the library, and a command."""

from typing import NamedTuple


class Task(NamedTuple):
    label: str
    about: str
    command: str
    settings: tuple[str, ...]  # those of the page's settings that it takes
    perfect: bool = False


TASKS = {
    "solve": Task(
        "Solve",
        "Find the best popular matching with the seats that there are.",
        "solve",
        ("objective", "seed"),
    ),
    "augment": Task(
        "Cheapest fix",
        "Buy the cheapest extra seats after which a popular matching exists.",
        "augment",
        ("time_limit",),
    ),
    "perfect": Task(
        "Place everyone",
        "Buy the cheapest extra seats after which one places everyone.",
        "augment",
        ("time_limit",),
        perfect=True,
    ),
    "closest": Task(
        "Closest",
        "Buy nothing, and take the matching that loses by the fewest votes.",
        "closest",
        ("time_limit",),
    ),
    "lottery": Task(
        "Lottery",
        "Buy nothing, and draw from a lottery that no matching beats.",
        "lottery",
        ("seed",),
    ),
    "build": Task(
        "Buy gifts",
        "Start with no stock, and buy the cheapest that gives everyone something.",
        "build",
        ("time_limit",),
    ),
    "compare": Task(
        "Compare",
        "Set the popular matching beside first come first served and other usual methods.",
        "compare",
        ("seed",),
    ),
}

WAYS_ON = ("augment", "perfect", "closest", "lottery")  # where no popular matching exists
