"""The known answers on real preferences, where the folder of shared material is present."""

import pytest
from oracle import shared

import popmatch as pm

CARDIFF, WPI = {"items": "projects.csv"}, {"items": "project_capacity.csv"}


@pytest.mark.parametrize(
    ("prefs", "options", "placed", "total_rank", "augment", "perfect"),
    [
        ("glasgow/00038-00000002.soi", {}, 36, 55, 0, 1),
        ("glasgow/00038-00000002.toc", {}, 37, 61, 0, 0),
        ("glasgow/00038-00000004.soi", {}, 34, 49, 0, 0),
        ("glasgow/00038-00000004.soi", {"groups": "00038-00000004.dat"}, 34, 51, 0, 0),
        ("glasgow/00038-00000006.soi", {}, 38, 47, 0, 0),
        ("glasgow/00038-00000006.soi", {"groups": "00038-00000006.dat"}, 37, 59, 0, 1),
        ("glasgow/00038-00000007.soi", {}, 51, 78, 0, 0),
        ("glasgow/00038-00000007.soi", {"groups": "00038-00000007.dat"}, None, None, 1, 5),
        ("agh/00009-00000001.soc", {"copies": 17}, None, None, 38, 38),
        ("csconf/00039-00000001.cat", {"tiers": 2}, 31, 31, 0, 0),
        ("cardiff/students.csv", CARDIFF, 97, 117, 0, 0),
        ("cardiff/students.csv", CARDIFF | {"groups": "supervisors.csv"}, None, None, 5, 6),
        ("wpi/2017-2018/student_preference.csv", WPI, 928, 971, 0, 0),
        ("wpi/2018-2019/student_preference.csv", WPI, 927, 927, 0, 0),
    ],
)
def test_known_answers(prefs, options, placed, total_rank, augment, perfect):
    path = shared(f"data/{prefs}")
    beside = {k: path.with_name(x) if isinstance(x, str) else x for k, x in options.items()}
    market = pm.read(path, **beside)
    result = pm.solve(market)
    assert (result.placed, result.total_rank) == (placed, total_rank)
    for cost, bought in (
        (augment, pm.augment(market)),
        (perfect, pm.augment(market, perfect=True)),
    ):
        assert (bought.status, bought.cost) == ("optimal", cost)
