"""Plot Mahdian's threshold, and what the cheapest augmentation costs below it.

    python examples/threshold.py threshold.png [TRIALS]

The markets are synthetic: complete, strict, random lists over items with one copy each, at cost 1.
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import popmatch as pm

THRESHOLD = 1.42
SIZES = (100, 1_000, 10_000)
RATIOS = np.linspace(1, 1.7, 29)
# Nobody goes below their first item that is no one's first choice. Over a third of the items are
# such, so the top of a complete list holds one all but surely, and the rest cannot matter.
TOP = 50


def copies_to_buy(people, ratio, seed):
    items = round(people * ratio)
    shape = {"length": TOP, "skew": 0, "seats": items / people, "max_cost": 1}
    result = pm.augment(pm.generate(people, items, seed=seed, **shape))
    assert result.status == "optimal"
    return int(result.cost)


def main(path="threshold.png", trials=40):
    figure = Figure(figsize=(9.5, 3.6), layout="constrained")
    share, cost = figure.subplots(1, 2)
    for people in SIZES:
        bought = np.array(
            [[copies_to_buy(people, r, s) for s in range(int(trials))] for r in RATIOS]
        )
        exists = (bought == 0).mean(axis=1)
        share.plot(RATIOS, exists, label=f"{people:,} people")
        cost.plot(RATIOS, 100 * bought.mean(axis=1) / people)
        half = RATIOS[np.argmax(exists >= 0.5)]
        print(f"{people:,} people: half have a popular matching from {half:.3f} items a person")
    share.set(ylabel="share of markets", title="A popular matching exists")
    cost.set(ylabel="copies for 100 people", title="The cheapest augmentation")
    for axes in (share, cost):
        axes.axvline(THRESHOLD, color="grey", linestyle=":", label=f"Mahdian's {THRESHOLD}")
        axes.set_xlabel("items a person")
        axes.spines[["top", "right"]].set_visible(False)
    share.legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main(*sys.argv[1:])
