"""What programs and stored files rely on. Add to these tables; never change or remove an entry."""

import inspect
import json
from functools import reduce
from pathlib import Path

import pytest

import popmatch as pm
from popmatch import cli, paper
from popmatch.cli.commands import popmatch as commands

STORED = Path(__file__).parent / "stored"
READING = (
    "items groups pins exclude weights pair_costs roster late copies cost values tiers layout "
    "sheet header_row name_column choice_columns item_column group_column "
    "duplicates date_order duplicate_items "
    "unknown_choices rename minimums weight_column weight exclude_marks encoding separator decimal"
)
TERMS = "place_most previous no_losers fill"
TERM_FLAGS = "--place-most --previous --no-losers --fill"
# The positional arguments, then the keywords.
CALLS = {
    "Instance": (
        "preferences",
        "copies costs max_copies groups pins weights minimums optional exclusions pair_costs",
    ),
    "Instance.replace": ("self keywords", ""),
    "Instance.from_arrays": ("choices", "ranks copies costs"),
    "Instance.from_dict": ("doc", ""),
    "Instance.to_dict": ("self", ""),
    "read": ("path", READING),
    "generate": ("people items", "length skew ties seats max_cost seed"),
    "solve": ("instance", f"objective tie_break seed {TERMS}"),
    "augment": ("instance", "perfect time_limit progress budget gap seed fill"),
    "build": ("instance", "time_limit progress gap seed"),
    "budget_curve": ("instance", "time_limit progress"),
    "check": ("instance assignment", TERMS),
    "decompose": ("instance", ""),
    "closest": ("instance", f"time_limit progress seed {TERMS}"),
    "lottery": ("instance", "seed place_most fill"),
    "compare": ("instance", "seed own place_most"),
    "alternatives": ("instance", "limit"),
    "draw": ("lottery seed", ""),
    "write": ("result path", ""),
    "paper.algorithm_1": ("instance", ""),
    "paper.algorithm_2": ("instance", "max_size"),
    "paper.gallai_edmonds": ("instance", ""),
    "paper.build_reduction": ("formula", ""),
    "paper.augment_reduction": ("formula", ""),
    "paper.gap_reduction": ("formula", ""),
    "paper.perfect_reduction": ("formula", ""),
}
TYPES = (
    "InputError InputWarning Result Solution Purchase Verdict Closest Draw Lottery Comparison "
    "BudgetCurve Decomposition Alternatives"
)
SHARED_FLAGS = "-o --output --report --explain --json " + " ".join(
    f"--{name.replace('_', '-')}" for name in READING.split()
)
LIST_FLAGS = f"--letters --public-list {SHARED_FLAGS}"
FLAGS = {
    "solve": f"prefs --objective --tie-break --seed {TERM_FLAGS} {LIST_FLAGS}",
    "augment": f"prefs --save-market --perfect --budget --gap --seed --fill "
    f"--time-limit {LIST_FLAGS}",
    "budget-curve": f"prefs --time-limit {SHARED_FLAGS}",
    "build": f"prefs --gap --seed --save-market --time-limit {LIST_FLAGS}",
    "check": f"prefs assignment {TERM_FLAGS} {LIST_FLAGS}",
    "closest": f"prefs --time-limit --seed {TERM_FLAGS} {LIST_FLAGS}",
    "lottery": f"prefs --seed --place-most --fill {LIST_FLAGS}",
    "compare": f"prefs --with --seed --place-most {SHARED_FLAGS}",
    "alternatives": f"prefs --limit {SHARED_FLAGS}",
    "draw": "lottery --seed -o --output --letters --json",
    "inspect": f"prefs {SHARED_FLAGS}",
    "generate": "--people --items --length --skew --ties --seats --max-cost --seed --reduction "
    "--formula -o --output",
    "serve": "--port --no-browser",
}
MATCHING = (
    "format placed total_rank assignment certificate seats instance explain "
    "clash cancelled moved changes filled"
)
BOUGHT = f"{MATCHING} status cost lower_bound gap route extra_copies extra_limits"
ATTRIBUTES = {
    "solve": f"{MATCHING} status cost obstruction shortfall",
    "augment": BOUGHT,
    "build": BOUGHT,
    "budget_curve": "format status points",
    "check": f"{MATCHING} popular margin factor rival",
    "closest": f"{MATCHING} status margin lower_bound",
    "lottery": f"{MATCHING} status margin chances draws expected_placed seed",
    "compare": "format status ours methods better assignments left_out clash cancelled",
    "alternatives": "format count exact possible matchings sample",
    "decompose": "format even odd unreachable f s",
}


def test_the_public_names():
    public = {*pm.__all__, *(f"paper.{name}" for name in paper.__all__)}
    pinned = {name for name in CALLS if not name.startswith("Instance.")}
    assert public == pinned | set(TYPES.split()) | {"paper.REDUCTIONS"}
    assert list(paper.REDUCTIONS) == ["build", "augment", "gap", "perfect"]
    assert issubclass(pm.InputError, ValueError)


@pytest.mark.parametrize("name", CALLS)
def test_the_arguments(name):
    given = inspect.signature(reduce(getattr, name.split("."), pm)).parameters.values()
    keywords = [p.name for p in given if p.kind is p.KEYWORD_ONLY and p.default is not p.empty]
    positional = [p.name for p in given if p.name not in keywords]
    assert (" ".join(positional), " ".join(keywords)) == CALLS[name]


def test_the_commands_and_their_flags():
    found = {name: {x for p in c.params for x in p.opts} for name, c in commands.commands.items()}
    assert found == {name: set(flags.split()) for name, flags in FLAGS.items()}
    manual = "".join(path.read_text("utf-8") for path in STORED.parents[1].glob("docs/*.md"))
    assert all(flag in manual for flags in found.values() for flag in flags - {"prefs"})


def test_the_project_format():
    from popmatch.io.project.document import HEADER, SUFFIX, parse
    from popmatch.io.read.sources import fetch

    path = STORED / f"project-1/clubs{SUFFIX}"
    assert HEADER | parse(fetch(path)).parts() == json.loads(path.read_bytes())


def test_the_routes():
    from popmatch.web.app import routes
    from popmatch.web.workers import Workers

    paths = ["/", "/examples/{example}/{file}", "/jobs", "/jobs/{job}/stop", "/static"]
    assert [route.path for route in routes(Workers())] == paths


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_the_attributes_of_results(name):
    market = pm.Instance({"Ann": ["Dune"]})
    result = getattr(pm, name)(market, *[{"Ann": "Dune"}] * (name == "check"))
    assert all(hasattr(result, attribute) for attribute in ATTRIBUTES[name].split())
    assert set(json.loads(json.dumps(result.to_dict()))) <= set(ATTRIBUTES[name].split())


# The terms of the question that each format's stored result answers.
ASKED = {
    "format-1": {},
    "format-2": {"place_most": True, "fill": True, "previous": {"Zoë": "Dune", "007": "Ulysses"}},
}


@pytest.mark.parametrize("version", ASKED)
def test_a_stored_instance_opens_whole(version):
    whole = json.loads((STORED / version / "instance.json").read_bytes())
    for path in (STORED / version).glob("instance.*"):
        assert pm.read(path).to_dict() == whole


@pytest.mark.parametrize("version", ASKED)
@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
def test_a_stored_result_opens_whole(version, kind, capsys):
    folder = STORED / version
    market, result = f"{folder}/instance.json", f"{folder}/result.{kind}"
    flags = ["--json"] if version == "format-1" else ["--json", "--place-most", "--fill"]
    stored = json.loads((folder / "result.json").read_bytes())
    for command in (["check", market, result], ["solve", market, "--previous", result]):
        assert cli.run([*command, *flags]) == 0
        assert json.loads(capsys.readouterr().out)["assignment"] == stored["assignment"]


@pytest.mark.parametrize("version", ASKED)
def test_solve_still_writes_the_stored_keys(version):
    stored = json.loads((STORED / version / "result.json").read_bytes())
    now = pm.solve(pm.read(STORED / version / "instance.json"), **ASKED[version]).to_dict()
    assert {key: now[key] for key in stored} == stored
