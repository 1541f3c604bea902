"""The report says what the result says, of every result, and a name is only ever text."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import shared
from uploads import said

import popmatch as pm
from popmatch import words
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload
from popmatch.present.report import html as pages
from popmatch.present.report.drawing import Drawing
from popmatch.present.report.pools import Pools

PROJECTS = Path(__file__).parents[2] / "examples" / "projects"
SOLVERS = {
    "solve": pm.solve,
    "augment": pm.augment,
    "build": pm.build,
    "curve": pm.budget_curve,
    "closest": pm.closest,
    "chances": pm.lottery,
    "draw": lambda market: pm.lottery(market, seed=3),
    "compare": pm.compare,
    "check": lambda market: pm.check(market, {}),
    "decompose": pm.decompose,
}


def render(result, **more):
    return pages.render(result.presenter, **more)


def fragment(result):
    return result._repr_html_()


every_result = pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)


@dataclass
class Node:
    tag: str
    attrs: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        return "".join(x if isinstance(x, str) else x.text for x in self.children)

    def all(self, tag=None):
        for child in self.children:
            if isinstance(child, Node):
                yield from [child] * (tag in (None, child.tag))
                yield from child.all(tag)

    def section(self, title):
        return next(s for s in self.all("section") if next(s.all("h2")).text == title)

    def rows(self, title):
        return [[td.text for td in tr.all("td")] for tr in self.section(title).all("tr")][1:]


def parse(html):
    """Return the tree of a document, which must close every tag that it opens."""
    path = [Node("root", {})]

    class Builder(HTMLParser):
        def handle_starttag(self, tag, attrs):
            path[-1].children.append(node := Node(tag, dict(attrs)))
            path.extend([node] * (tag not in ("meta", "input")))

        def handle_endtag(self, tag):
            assert path.pop().tag == tag

        def handle_data(self, data):
            path[-1].children.append(data)

    Builder().feed(html)
    [root] = path
    return root


def rivals(people=("Ann", "Bo", "Cy"), items=("Dune", "Emma", "Ulysses"), **figures):
    """Three people with one list, who have no popular matching."""
    return pm.Instance({person: list(items) for person in people}, **figures)


@pytest.fixture(scope="module")
def reading():
    tables = {"items": PROJECTS / "projects.csv", "groups": PROJECTS / "supervisors.csv"}
    return load(PROJECTS / "choices.csv", **tables)


@every_result
def test_it_opens_with_the_summary_and_needs_no_network(solver, reading):
    result = solver(reading.instance)
    html = render(result)
    page, summary = parse(html), result.presenter.summary()
    [headline] = page.all("h1")
    assert headline.text == summary.verdict or headline.text.endswith("people have a place.")
    assert all(text in page.text for text in (summary.verdict, *summary.facts))
    assert not [node for node in page.all() if {"src", "href", "xlink:href"} & node.attrs.keys()]
    assert not re.search(r"url\(|@import|https?:", html)
    assert render(solver(reading.instance)) == html


@every_result
@pytest.mark.parametrize(
    "market",
    [
        pm.Instance({}),
        pm.Instance({"Ann": []}, groups={"G": {"items": [], "limit": 1}}),
        pm.Instance({"Ann": ["Dune"]}, copies=0, max_copies=0),
        pm.Instance({("a", 1): [[1, 2], 3], 7: [1]}, copies=10**18, costs=10**30),
    ],
    ids=["empty", "no items", "no seats", "odd labels and vast figures"],
)
def test_corner_markets(solver, market):
    result = solver(market)
    for html in render(result), fragment(result):
        assert result.presenter.summary().verdict in parse(html).text


def test_a_purchase_has_its_list_and_everybodys_reason(reading):
    result = pm.augment(reading.instance)
    page = parse(render(result))
    assert page.rows("Shopping list") == [
        ["Speech recognition", "1", "220", "220"],
        ["limit of Dr Okonkwo", "1", "200", "200"],
        ["Password security", "1", "120", "120"],
    ]
    assert [(row[0], row[1] or None, row[-1]) for row in page.rows("People")] == [
        (person, item, result.presenter.plain_reason(number))
        for number, (person, item) in enumerate(result.assignment.items())
    ]
    items = reading.instance.to_dict()["items"]
    lots = {
        "Items": result.assignment,
        "Groups": {a: b and items[b]["group"] for a, b in result.assignment.items()},
    }
    marked = result.certificate["contested"] + result.certificate["contested_groups"]
    for title, held in lots.items():
        for name, placed, _, note, people in page.rows(title):
            members = [person for person, lot in held.items() if lot == name]
            assert (int(placed), re.split(", | and ", people)) == (len(members), members)
            assert ("contested" in note) == (name in marked)
            assert ("bought" in note) == (name in result.extra_copies | result.extra_limits)


def test_the_first_page_has_the_decision_the_ranks_and_the_rules_and_the_proof_follows():
    market = pm.Instance(
        {"Ann": ["Dune", "Emma"], "Bo": ["Dune", "Emma"], "Cy": ["Emma"]},
        weights={"Ann": 2},
        exclusions={"Cy": ["Emma"]},
    )
    page = parse(render(pm.solve(market, seed=4)))
    titles = [heading.text for heading in page.all("h2")]
    assert titles[:3] == ["How many got each choice", "The rules", "The proof"]
    assert next(page.all("h1")).text == "2 of 3 people have a place."
    rules = page.section("The rules")
    assert [name.text for name in rules.all("dt")] == ["Seats", "Bans", "Priorities", "Ties"]
    assert "with the seed 4" in rules.text


def test_a_budget_curve_has_its_chart():
    result = pm.budget_curve(pm.Instance({name: ["Dune"] for name in "ABC"}, costs=5))
    chart = parse(render(result)).section("What each budget buys")
    assert [dot.attrs["aria-label"] for dot in chart.all("span")] == [
        f"A budget of {int(point.cost)} places {words.people(point.placed)}"
        for point in result.points
    ]
    assert result.points[-1].cost == 10


def test_charts_show_ranks_and_mark_the_contested_and_the_bought():
    page = parse(render(pm.augment(rivals(costs={"Dune": 5, "Emma": 2}))))
    assert [svg.attrs["aria-label"] for svg in page.all("svg")] == [
        "1st choice: 1; 2nd choice: 2",
        "Dune: contested · 3 for 1; Emma: 0 for 1 + 1",
        "Ulysses: 0 for 1",
    ]
    outlines = [path.attrs["d"].split() for path in next(page.all("svg")).all("path")]
    first, second = (float(d[4]) - float(d[1]) for d in outlines[-2:])
    assert second == pytest.approx(2 * first)


def test_demand_splits_ties_leaves_pins_out_and_keeps_the_bought():
    market = pm.Instance({"Ann": [["A", "B"]], "Bo": ["A"], "Cy": ["A"]}, pins={"Cy": "B"})
    assert [x[:3] for x in Pools.of(pm.solve(market)).demand(9)] == [("A", 1.5, 1), ("B", 0.5, 0)]
    bought = pm.augment(rivals(costs={"Dune": 5, "Emma": 2}))
    assert [x.name for x in Pools.of(bought).demand(1)] == ["Emma"]


def test_no_matching_shows_the_obstruction_and_the_ways_on():
    page = parse(render(pm.solve(rivals())))
    figure = page.section("Too many people for too few seats")
    assert [li.text.split()[0] for li in figure.all("li")] == ["Ann", "Bo", "Cy", "Dune", "Emma"]
    assert [path.attrs["class"] for path in figure.all("path")] == ["first", "fallback"] * 3
    commands = [code.text.split()[1] for code in page.section("Ways on").all("code")]
    assert commands == ["augment", "closest", "lottery"]


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.3]))
def test_each_link_of_a_drawing_joins_a_person_to_their_f_or_s(seed, ties):
    market = pm.generate(14, 9, length=6, skew=1.2, ties=ties, seats=1, seed=seed)
    result, sets = pm.solve(market), pm.decompose(market)
    assume(result.obstruction)
    drawing = Drawing.of(market, result.refutation)
    people, items = list(map(int, drawing.people)), [int(x.name) for x in drawing.places]
    assert sorted(people) == result.obstruction["people"]
    assert sorted(items) == result.obstruction["items"]
    assert sum(place.seats for place in drawing.places) == len(people) - 1
    for link in drawing.links:
        person, item = people[int(link.person * len(people))], items[int(link.place * len(items))]
        assert item in (sets.f if link.first else sets.s)[person]


def test_a_large_obstruction_is_drawn_in_part_and_listed_in_full():
    page = parse(render(pm.solve(rivals(people=range(41), copies=20))))
    assert "18 of the 41 people" in " ".join(page.text.split())
    assert len(page.rows("Too many people")) == 41


def test_it_says_how_the_input_was_read_and_how_to_repeat_the_run():
    choices = Upload("c.csv", b"Name,First choice,Second choice\nAnn,Dune,Dune\nBo,Emma,Dune\n")
    items = Upload("i.csv", b"item,copies,minimum\nDune,3,2\nEmma,1,0\n")
    reading = load(choices, items=items)
    result = pm.solve(reading.instance)
    page = parse(render(result, reading=reading, command="popmatch solve c.csv --seed 4"))
    expected = [
        reading.headline,
        *map(said, reading.warnings),
        *(text for _, text in reading.details),
    ]
    assert all(text in page.section("How the input was read").text for text in expected)
    assert "Ann" in "".join(map(said, reading.warnings)) and "Dune (1 of 2)" in page.text
    footer = next(page.all("footer")).text
    assert re.search(r"popmatch \d+\.\d+", footer) and "popmatch solve c.csv --seed 4" in footer
    assert f"NumPy {np.__version__}" in footer and "may give a different answer" in footer
    assert "For example, " in reading.headline


@every_result
@pytest.mark.filterwarnings("error:Glyph")
def test_names_are_only_ever_text(solver):
    people = ["</script><blink>", '"><blink x="', "{{ 7 * 7 }}\ud800\x00"]
    items = ["</text><blink>&lt;", r"$\frac{$ 5 $", '李 <g id="x">\uffff']
    groups = {"</td><blink>": {"items": items[:2], "limit": 2}}
    result = solver(rivals(people, items, groups=groups))
    page = parse(render(result, command="</code><blink>"))
    assert not [*page.all("blink"), *parse(fragment(result)).all("blink")]
    assert len(list(page.all("script"))) == 1
    assert set(items) <= {text.text for text in page.all("text")}
    page.text.encode()


def test_a_notebook_gets_the_summary_and_chart_with_no_style_sheet(reading):
    result = pm.augment(reading.instance)
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        card = parse(fragment(result))
        assert matplotlib.rcParams["svg.fonttype"] == "path"
    assert result.presenter.summary().verdict in card.text and "limit of Dr Okonkwo" in card.text
    assert "1st choice" in [text.text for text in card.all("text")]
    assert not [x for x in card.all() if x.tag in ("style", "script") or "id" in x.attrs]


def test_five_thousand_people_are_all_there():
    result = pm.solve(pm.generate(5000, 250, seats=3, seed=1))
    page = parse(render(result))
    assert len(page.rows("People")) == 5000
    assert sum(len(re.findall(r"\d+", row[-1])) for row in page.rows("Items")) == result.placed


@pytest.mark.parametrize("long_names", [False, True])
def test_a_vast_report_stays_under_5_mb_and_says_where_the_rest_is(long_names):
    if long_names:
        name = ("<李>" * 30 + "{}").format
        groups = {name(b): {"items": [name(b)], "limit": 1} for b in range(6000)}
        result = pm.check(
            pm.Instance({name(a): [name(a // 2)] for a in range(12_000)}, groups=groups), {}
        )
    else:
        result = pm.solve(pm.Instance.from_arrays(np.arange(1_000_000)[:, None] // 50, copies=40))
    html = render(result)
    assert len(html.encode()) < 5_000_000
    assert f"{len(result.instance.people):,} rows. The full tables are in the workbook" in html


def test_cardiff_names_the_limits_in_the_way():
    files = {"items": "projects.csv", "groups": "supervisors.csv"}
    folder = shared("data/cardiff")
    market = pm.read(folder / "students.csv", **{role: folder / f for role, f in files.items()})
    result = pm.solve(market)
    figure = parse(render(result)).section("Too many people for too few seats")
    assert set(re.findall(r"(\w+) takes \d+ in all", figure.text)) == set(
        result.obstruction["groups"]
    )
