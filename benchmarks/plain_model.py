"""The price model as first written down, given straight to HiGHS: no presolve, start or tuning.

It takes strict lists of one length, without groups or caps.
"""

import highspy
import numpy as np


def cheapest(choices, copies, costs, place_all):
    """Return the proven least cost of a purchase."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    upper, cost, rows = [], [], []

    def variable(most=1.0, price=0.0):
        upper.append(most)
        cost.append(price)
        return len(upper) - 1

    def row(terms, least=-np.inf, most=0.0):
        rows.append((least, most, terms))

    items = range(len(copies))
    priced = [variable() for _ in items]
    shut = {b: variable() for b in items if not copies[b]}
    flags = len(upper)
    load = [{variable(np.inf, costs[b]): -1} for b in items]
    dear_load = [{priced[b]: copies[b]} for b in items]
    for b in shut:
        row({shut[b]: 1, priced[b]: -1})
    for listed in choices.tolist():
        stocked = next((i for i, b in enumerate(listed) if copies[b]), len(listed))
        free, dear = [variable() for _ in listed], [variable() for _ in listed[: stocked + 1]]
        out = [] if place_all else [variable()]
        row(dict.fromkeys(free + dear + out, 1), 1, 1)
        for i, b in enumerate(listed):
            load[b][free[i]] = 1
            row({free[i]: 1, priced[b]: 1}, most=1)
            row(dict.fromkeys(out + free[i + 1 :] + dear[i:], 1) | {priced[b]: -1})
            if i < len(dear):
                load[b][dear[i]], dear_load[b][dear[i]] = 1, -1
            if i < len(dear) and b in shut:
                row({dear[i]: 1, shut[b]: 1, priced[b]: -1})
                row(dict.fromkeys(dear[i + 1 :], 1) | {shut[b]: -1})
    for b in items:
        row(load[b], most=copies[b])
        row(dear_load[b])

    least, most, terms = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, terms)])
    columns, values = [x for t in terms for x in t], [x for t in terms for x in t.values()]
    highs.addVars(len(upper), np.zeros(len(upper)), upper)
    highs.changeColsCost(len(cost), np.arange(len(cost)), cost)
    highs.changeColsIntegrality(flags, np.arange(flags), np.ones(flags, np.uint8))
    highs.addRows(len(rows), least, most, len(columns), starts[:-1], columns, values)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(highs.getObjectiveValue()), highs.getRunTime()
