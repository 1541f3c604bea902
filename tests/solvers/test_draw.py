"""`draw` from a published lottery alone."""

import hashlib
import json

import pytest

import popmatch as pm
from popmatch import cli

MARKET = pm.Instance(
    {a: ["x", "y", "z"] for a in "ABC"} | {"D": []}, copies={"z": 2}, weights={"D": 2}
)
HALVES = [{"weight": 0.5, "assignment": {"A": item}} for item in ("x", None)]


@pytest.mark.parametrize("fill", [False, True])
def test_the_published_lottery_gives_the_draw_of_the_same_seed(fill):
    whole = pm.lottery(MARKET, fill=fill)
    published = json.loads(json.dumps(whole.to_dict()))
    for seed in range(8):
        direct, drawn = pm.lottery(MARKET, seed=seed, fill=fill), pm.draw(published, seed)
        assert drawn.assignment == direct.assignment == pm.draw(whole, seed).assignment
        assert (drawn.placed, drawn.filled) == (direct.placed, ["D"] if fill else [])


def test_the_draw_can_be_redone_as_the_manual_says():
    draws = [{"weight": 0.1, "assignment": {"A": str(tenth)}} for tenth in range(10)]
    for seed in range(50):
        ticket = int(hashlib.sha256(b"%d" % seed).hexdigest()[:12], 16) / 16**12
        assert pm.draw({"draws": draws}, seed).assignment == {"A": str(int(10 * ticket))}


def test_the_command_draws_from_a_lottery_of_the_first_format(tmp_path, capsys):
    path, out, letters = (tmp_path / name for name in ("lottery.json", "out.csv", "letters.csv"))
    path.write_text(json.dumps({"format": 1, "chances": {"A": {"x": 0.5}}, "draws": HALVES}))
    arguments = ["draw", path, "--seed", 1, "-o", out, "--letters", letters]
    assert cli.run([*map(str, arguments)]) == 0
    assert "6b86b273ff34" in capsys.readouterr().out
    assert out.read_text("utf-8-sig").split() == ["person,item", "A,x"]
    assert "You have x." in letters.read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("lottery", "seed", "message"),
    [
        ({"chances": {}}, 1, "too many to list"),
        ({"status": "optimal"}, 1, "not a lottery"),
        ({"format": 9, "draws": HALVES}, 1, "newer format"),
        ({"draws": HALVES[:1]}, 1, "add up to 0.5"),
        ({"draws": [HALVES[0], {"weight": "half"}]}, 1, "draw 2 needs"),
        ("missing.json", 1, "cannot be read"),
        ({"draws": HALVES}, None, "needs a seed"),
    ],
)
def test_what_cannot_be_drawn_is_refused(lottery, seed, message):
    with pytest.raises(pm.InputError, match=message):
        pm.draw(lottery, seed)


def test_only_a_file_that_records_another_draw_gives_a_warning(tmp_path, capsys):
    (path := tmp_path / "lottery.json").write_text(
        json.dumps({"seed": 5, "assignment": {"A": "x"}, "draws": HALVES})
    )
    assert pm.draw(path, 2).assignment == {"A": None}
    cli.run(["draw", str(path), "--seed", "2"])
    assert capsys.readouterr().err == ""
    cli.run(["draw", str(path), "--seed", "5"])
    assert "records another draw for seed 5" in " ".join(capsys.readouterr().err.split())
