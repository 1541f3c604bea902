"""Rules from tables as people keep them."""

import json

import pytest
import uploads
from hypothesis import given, settings
from rules_oracle import markets
from uploads import answers, said

import popmatch as pm
from popmatch.api.write import market_bytes
from popmatch.errors import InputError
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload

HEADER = "Name,Email,Year,1st choice,2nd choice\n"
FORM = HEADER + (
    "Ida Berg,ida@example.org,Senior,Oak,Elm\n"
    "Jon Ng,jon@example.org,Junior,Elm,Yew\n"
    "Kai Roy,kai@example.org,Junior,Yew,Oak\n"
)
SIZES = "item,min,max,must run\nOak,2,3,\nElm,2,3,yes\nYew,0,3,\n"


def read(prefs=FORM, **given):
    return uploads.read(prefs, **given)


def doc(prefs=FORM, **given):
    return read(prefs, **given).instance.to_dict()


def refusal(prefs=FORM, **given):
    with pytest.raises(InputError) as caught:
        read(prefs, **given)
    return caught.value


def warnings(prefs=FORM, **given):
    return " ".join(map(said, read(prefs, **given).warnings))


@pytest.mark.parametrize(
    "table",
    [
        "person,weight\nIda Berg,2.5\nJon Ng,1\n",
        "Ida Berg,2.5\n",
        "Name;Gewicht\nIDA BERG;2,5\nJon Ng;1\n",
        'Student,Class,Weight\n"Berg, Ida",7,2.5\n',
        "Surname,First name,Weight\nBerg,Ida,2.5\nNg,Jon,1\n",
        "Email,Priority\nida@example.org,2.5\n",
        "Weights for the spring,\n,\nName,Weight\nIda Berg,2.5\nJon Ng,\n",
    ],
)
def test_a_table_of_weights(table):
    assert doc(weights=table)["weights"] == {"Ida Berg": 2.5}


def test_weights_are_never_guessed_and_words_need_a_worth():
    assert "weights" not in doc(FORM.replace("Year", "Weight").replace("Senior", "2"))
    assert "--weight Senior=NUMBER" in said(refusal(weight_column="Year"))
    worth = {"senior": 3, "Junior": 1}
    assert doc(weight_column="Year", weight=worth)["weights"] == {"Ida Berg": 3}
    assert "--weight-column" in said(refusal(weight=worth))


def test_a_year_is_a_word_once_another_has_a_worth():
    years = FORM.replace("Senior", "13").replace("Junior", "12")
    assert '"12" is worth' in said(refusal(years, weight_column="Year", weight="13=2"))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"weights": "person,weight\nIda Berg,0\n"}, 'row 2, column "weight"'),
        ({"weights": "person,weight\nIda Berg,-1\n"}, 'row 2, column "weight"'),
        ({"weights": "person,weight\nIda Burg,2\n"}, 'Did you mean "Ida Berg"?'),
        ({"weights": "person,weight\nIda Berg,2\nIda Berg,3\n"}, "a second weight"),
        ({"weights": "Name,Age,Year\nIda Berg,2,3\n"}, "could be the weight"),
        ({"weight_column": "Form"}, 'no column "Form"'),
        ({"weight_column": "Year", "weight": "Senior=0"}, "a number above 0"),
        ({"exclude": "person,item\nIda Berg,Ash\n"}, 'row 2, column "item": there is no item'),
        ({"exclude": "person,item\nLee,Oak\n"}, 'there is no person "Lee"'),
        ({"exclude": "Name,Oak,Elm\nIda Berg,no,perhaps\n"}, "neither yes nor no"),
        ({"exclude": "Name,Oak,Elm,Yev\nIda Berg,1,0,0\n"}, 'there is no item "Yev"'),
        ({"exclude": "Ida Berg,Oak\n", "pins": "Ida Berg,Oak\n"}, "pins.csv, and also excluded"),
        ({"pair_costs": "person,item,cost\nIda Berg,Oak,-2\n"}, 'row 2, column "cost"'),
        ({"pair_costs": "person,item,cost\nIda Berg,Oak,far\n"}, '"far" is not a number'),
        ({"pair_costs": "person,item\nIda Berg,Oak\n"}, "no column of costs"),
        ({"roster": "Name\nLee\nMo\n"}, "nobody who answered"),
        ({"items": SIZES.replace("2,3,yes", "4,3,"), "minimums": "require"}, '"Elm" is 4, above'),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(given, message):
    assert message in said(refusal(**given))


def test_a_table_with_no_rule_in_it_is_pointed_out():
    assert "nobody has a weight" in warnings(weights="Name,Weight\n")
    assert "gives no costs" in warnings(pair_costs="person,item,cost\nIda Berg,Oak,\n")
    assert "excludes nothing" in warnings(exclude="person,item\n")


def test_minimums_warn_or_are_required_or_cancel():
    def sizes(mode):
        items = doc(items=SIZES, minimums=mode)["items"].values()
        return [(item.get("minimum"), item.get("optional")) for item in items]

    assert sizes(None) == sizes("warn") == [(None, None)] * 3
    assert sizes("require") == [(2, None), (2, None), (None, None)]
    assert sizes("cancel") == [(2, True), (2, None), (None, None)]
    assert "--minimums require" in warnings(items=SIZES)
    assert "none to enforce" in warnings(minimums="require")


def test_a_group_may_have_a_minimum():
    groups = "group,limit,minimum,items\nNg,2,1,Oak;Elm\n"
    assert "minimum" not in doc(groups=groups)["groups"]["Ng"]
    assert doc(groups=groups, minimums="require")["groups"]["Ng"]["minimum"] == 1


@pytest.mark.parametrize(
    "table",
    [
        "person,item\nIda Berg,Oak\nIda Berg,Yew\nKai Roy,Elm\n",
        "Ida Berg,Oak\nIda Berg,Yew\nKai Roy,Elm\n",
        "Project,Student,Why\nOak,Ida Berg,did it\nYew,Ida Berg,\nElm,Kai Roy,allergy\n",
        "Name,Must not do\nIda Berg,Oak; Yew\nJon Ng,-\nKai Roy,Elm\n",
        "Name,Ban 1,Ban 2\nIda Berg,Oak,Yew\nKai Roy,Elm,\n",
        "Ida Berg,Oak,Yew\nKai Roy,Elm\n",
        "Name,Item,Eligible\nIda Berg,Oak,no\nIda Berg,Yew,no\nJon Ng,Oak,yes\nKai Roy,Elm,no\n",
        ",Oak,Elm,Yew\nIda Berg,0,1,0\nJon Ng,1,1,1\nKai Roy,1,0,1\n",
        "Yew,Elm,Oak,Name\n0.00,1.00,0.00,Ida Berg\n1E+00,0,1,Kai Roy\n",
        "Name,Oak,Elm,Yew\nIda Berg,no,yes,no\nKai Roy,yes,no,yes\n",
        "Name,Oak,Elm,Yew\nIda Berg,conflict,,conflict\nKai Roy,,conflict,\n",
        "Eligible for,Oak,Elm,Yew\nIda Berg,,x,\nKai Roy,x,,x\n",
        "Must not do,Oak,Elm,Yew\nIda Berg,x,,x\nKai Roy,,x,\n",
        "Item,Ida Berg,Kai Roy\nOak,FALSE,TRUE\nElm,TRUE,FALSE\nYew,FALSE,TRUE\n",
    ],
)
def test_exclusions(table):
    assert doc(exclude=table)["exclusions"] == {"Ida Berg": ["Oak", "Yew"], "Kai Roy": ["Elm"]}


@pytest.mark.parametrize(
    "table", ["Name,Oak,Elm,Yew\nIda Berg,x,x,\n", "Name,Allowed\nIda Berg,Oak\nIda Berg,Elm\n"]
)
def test_marks_that_could_mean_either_are_a_question(table):
    offers = answers(refusal(exclude=table))
    found = [doc(exclude=table, **offer.settings)["exclusions"]["Ida Berg"] for offer in offers]
    assert sorted(found) == [["Oak", "Elm"], ["Yew"]]


def test_exclusions_add_up_and_may_name_a_group():
    groups = "group,limit,items\nDr Fry,2,Oak;Elm\n"
    tables = ["Name,Supervisor\nIda Berg,Dr Fry\n", "Ida Berg,Oak\nJon Ng,Yew\n"]
    found = doc(groups=groups, exclude=tables)["exclusions"]
    assert found == {"Ida Berg": ["Oak", "Elm"], "Jon Ng": ["Yew"]}


def test_an_earlier_result_excludes_what_each_person_had():
    result = "person,item,rank\nIda Berg,Oak,1\nJon Ng,,\nKai Roy,Ash,1\nLee,Elm,2\n"
    assert doc(exclude=result)["exclusions"] == {"Ida Berg": ["Oak"]}
    assert all(name in warnings(exclude=result) for name in ("Lee", "Ash"))


@pytest.mark.parametrize(
    "table",
    [
        "person,item,cost\nIda Berg,Oak,2.5\nKai Roy,Elm,0\n",
        "Ida Berg,Oak,2.5\nKai Roy,Elm,0\n",
        "Site;Student;Miles\nOak;Ida Berg;2,5\nElm;Kai Roy;0\n",
        "Name,Oak,Elm,Yew\nIda Berg,£2.50,,\nKai Roy,-,0,\n",
        ",Ida Berg,Kai Roy\nOak,2.5,\nElm,,0\n",
    ],
)
def test_pair_costs(table):
    assert doc(pair_costs=table)["pair_costs"] == {"Ida Berg": {"Oak": 2.5}, "Kai Roy": {"Elm": 0}}


@pytest.mark.parametrize(
    "table",
    [
        "Name\nIda Berg\nJon Ng\nLee Wu\n",
        "# Exported today\n# Class 7\nName,Class\nIda Berg,7a\nJon Ng,7a\nLee Wu,7b\n",
        "Lee Wu\nida berg\nJon Ng\n",
        "Last name,First name,Class\nBerg,Ida,7a\nNg,Jon,7a\nWu,Lee,7b\n",
        "Name,Email\nIda B.,ida@example.org\nJon Ng,jon@example.org\nLee Wu,lee@example.org\n",
    ],
)
def test_a_roster_names_who_is_missing_on_either_side(table):
    people = doc(roster=table)["people"]
    assert list(people) == ["Ida Berg", "Jon Ng", "Kai Roy", "Lee Wu"]
    assert people["Lee Wu"] == []
    assert "did not answer: Lee Wu" in warnings(roster=table)
    assert "without being on it: Kai Roy" in warnings(roster=table)


def test_rules_and_letters_reach_those_who_did_not_answer():
    roster = "Name,Email\nIda Berg,\nLee Wu,lee@example.org\n"
    reading = read(roster=roster, pins="lee@example.org,Oak\n")
    assert reading.instance.to_dict()["pins"] == {"Lee Wu": "Oak"}
    assert reading.contacts["email"]["Lee Wu"] == "lee@example.org"
    assert reading.contacts["email"]["Ida Berg"] == "ida@example.org"


def test_late_answers_replace_in_their_order_and_keep_each_place():
    late = [
        HEADER + "Lee Wu,lee@example.org,Senior,Oak,\nIDA BERG,,Junior,Yew,\n",
        "Student,Ranking\nLee Wu,Elm > Oak\n",
    ]
    assert list(doc(late=late)["people"].items()) == [
        ("Ida Berg", ["Yew"]),
        ("Jon Ng", ["Elm", "Yew"]),
        ("Kai Roy", ["Yew", "Oak"]),
        ("Lee Wu", ["Elm", "Oak"]),
    ]
    assert "replaced the earlier answer of Ida Berg" in warnings(late=late)
    weights = doc(late=late[0], weight_column="Year", weight=["Senior=2", "Junior=1"])["weights"]
    assert weights == {"Lee Wu": 2}


def test_one_late_row_is_read_as_the_first_file_was():
    ranks = "Name,Oak,Elm,Yew\nIda,1,2,3\nJon,3,1,2\nKai,2,3,1\n"
    late = "Name,Oak,Elm,Yew\nLee,3,3,2\n"
    assert answers(refusal(late))
    assert doc(ranks, late=late)["people"]["Lee"] == ["Yew", ["Oak", "Elm"]]


def test_a_late_name_that_is_nearly_another_is_pointed_out():
    assert 'and not as "Ida Berg"' in warnings(late=HEADER + "Ida Burg,,,Oak,\n")


def test_late_answers_with_no_names_replace_nobody():
    form, late = "1st,2nd\nOak,Elm\nElm,Oak\n", "1st,2nd\nYew,Oak\n"
    assert list(doc(form, late=late)["people"].values()) == [
        ["Oak", "Elm"],
        ["Elm", "Oak"],
        ["Yew", "Oak"],
    ]


def test_a_late_choice_must_be_an_item_too():
    error = refusal(items="item\nOak\nElm\nYew\n", late=HEADER + "Lee Wu,,,Ash,\n")
    assert said(error).startswith("late.csv, row 2")


def test_tables_add_to_the_rules_in_instance_json():
    market = {
        "people": {"Ida": ["Oak", "Elm"], "Jon": ["Oak"]},
        "items": {"Oak": {"copies": 2, "minimum": 2}, "Elm": {}},
        "weights": {"Ida": 2},
        "exclusions": {"Ida": ["Elm"]},
    }
    found = doc(
        json.dumps(market),
        weights="Jon,3\n",
        exclude="Ida,Oak\n",
        late="Name,1st\nKai,Elm\n",
        roster="Name\nIda\nJon\nKai\nLee\n",
        minimums="cancel",
    )
    assert found["people"] == market["people"] | {"Kai": ["Elm"], "Lee": []}
    assert found["weights"] == {"Ida": 2, "Jon": 3}
    assert found["exclusions"] == {"Ida": ["Oak", "Elm"]}
    assert found["items"]["Oak"] == {"copies": 2, "cost": 1, "minimum": 2, "optional": True}


def saved_and_read(market, **options):
    file = Upload("market.xlsx", market_bytes(market, "market.xlsx"))
    return load(file, options=ReadOptions(**options)).instance.to_dict()


@settings(max_examples=60)
@given(markets(optional=True))
def test_a_market_with_any_rules_comes_back_from_a_workbook(drawn):
    market = pm.Instance.from_dict(drawn)
    rules = market.keywords()
    market = market.replace(optional=[b for b in rules["optional"] if b in rules["minimums"]])
    if len(market.market.lists.item):
        assert saved_and_read(market) == market.to_dict()


@pytest.mark.parametrize(
    "names",
    [["1", "2", "3"], ["Total", "person", "Closed"], ["a; b", "No", "=1"], ["x", "-", "N/A"]],
)
def test_awkward_names_come_back_with_their_rules(names):
    a, b, c = names
    market = pm.Instance(
        {a: [b, c], b: [a], c: [c, a]},
        copies=2,
        minimums={a: 1, b: 2},
        optional=[b],
        pins={b: a},
        weights={a: 2.5, c: 3},
        exclusions={a: [a, c], c: [b]},
        pair_costs={a: {b: 3}, c: {a: 0.5}},
    )
    assert saved_and_read(market) == market.to_dict()


@pytest.mark.parametrize("top", ["Pupil,Priority\nName,Weight", "Name,Weight\n(in full),(1 to 3)"])
def test_a_rule_may_have_a_header_of_two_rows(top):
    assert doc(weights=f"{top}\nIda Berg,2\nJon Ng,3\n")["weights"] == {"Ida Berg": 2, "Jon Ng": 3}


@pytest.mark.parametrize(
    "table",
    ["Oak,Elm\nIda Berg,Jon Ng\nJon Ng,\n", "Tree,Not for\nOak,Ida Berg; Jon Ng\nElm,Jon Ng\n"],
)
def test_bans_may_be_listed_by_item(table):
    assert doc(exclude=table)["exclusions"] == {"Ida Berg": ["Oak"], "Jon Ng": ["Oak", "Elm"]}


@pytest.mark.parametrize(
    ("table", "marks", "banned"),
    [
        (
            "Name,Tree,Still applies\nIda Berg,Oak,yes\nJon Ng,Elm,no\n",
            "banned",
            {"Ida Berg": ["Oak"]},
        ),
        ("Name,Autumn,Spring\nIda Berg,Oak,Elm\n", "banned", {"Ida Berg": ["Oak", "Elm"]}),
        ("Name,Only\nIda Berg,Yew\n", "allowed", {"Ida Berg": ["Oak", "Elm"]}),
        ("Tree,Eligible\nOak,Ida Berg; Jon Ng\n", "allowed", {"Kai Roy": ["Oak"]}),
        ("Tree,Eligible pupil\nOak,Ida Berg\nOak,Jon Ng\n", "allowed", {"Kai Roy": ["Oak"]}),
    ],
)
def test_rows_that_may_not_be_bans_are_a_question(table, marks, banned):
    assert {"exclude_marks": marks} in [way.settings for way in answers(refusal(exclude=table))]
    assert doc(exclude=table, exclude_marks=marks)["exclusions"] == banned


def test_a_column_that_may_undo_a_ban_is_named():
    table = "Name,Tree,Rule\nIda Berg,Oak,never\nJon Ng,Elm,always\n"
    assert 'every row was read as a ban, whatever "Rule" says' in warnings(exclude=table)


@pytest.mark.parametrize(
    "table",
    [
        "7A,7B\nIda Berg,Kai Roy\nJon Ng,Lea Dahl\n",
        "Name\nClass 7A\nIda Berg\nJon Ng\nClass 7B\nKai Roy\nLea Dahl\nTotal: 4\n",
        "Name,Partner\nIda Berg,Jon Ng\nJon Ng,Mo Eze\nKai Roy,\nLea Dahl,\n",
    ],
)
def test_a_roster_by_class(table):
    assert list(doc(roster=table)["people"]) == ["Ida Berg", "Jon Ng", "Kai Roy", "Lea Dahl"]


def test_someone_who_left_the_roster_is_named():
    table = "Name,Status\nIda Berg,here\nJon Ng,here\nKai Roy,here\nLea Dahl,left\n"
    assert 'row 5: marked left under "Status"' in warnings(roster=table)


@pytest.mark.parametrize(
    "table",
    [
        "Tree,Size (min-max)\nOak,1-2\nElm,2 to 3\nYew,up to 4\n",
        "Tree,Min,Seats\nOak,1,2 pupils\nElm,2,1-3\nYew,-,4\n",
    ],
)
def test_sizes_in_words(table):
    items = doc(items=table, minimums="require")["items"].values()
    assert [(item.get("minimum"), item["copies"]) for item in items] == [(1, 2), (2, 3), (None, 4)]


NUMBERED = (
    "Sent,Name,Student ID,Email,1st,2nd\n"
    "2026-09-02 10:00,Ida Berg,007,ida@example.org,Oak,Elm\n"
    "2026-09-03 10:00,Jon Ng,008,jon@example.org,Elm,Oak\n"
)


def again(sent="2026-09-09 10:00", number="007", email="ida@example.org"):
    return f"{sent},Ida Berg,{number},{email},Elm,Oak\n"


def late_file(row):
    return NUMBERED.splitlines(keepends=True)[0] + row


def test_a_late_namesake_replaces_nobody():
    error = refusal(NUMBERED, late=late_file(again(number="199", email="berg@example.org")))
    assert "another id and email" in said(error)
    assert "another email" in warnings(NUMBERED, late=late_file(again(number="", email="b@x.org")))
    for same in again(), again(email="berg@example.org"), again(number="199"):
        assert "another" not in warnings(NUMBERED, late=late_file(same))


@pytest.mark.parametrize("rule", ["first", "last", "latest"])
def test_namesakes_that_were_read_as_one_are_named_and_can_be_told_apart(rule):
    form = NUMBERED + again(number="199", email="berg@example.org")
    [way] = [way for doubt in read(form, duplicates=rule).warnings for way in doubt.remedies]
    assert len(doc(form, duplicates=rule, **way.settings)["people"]) == 3
    assert "differ in" not in warnings(NUMBERED + again(), duplicates=rule)


def test_a_late_answer_that_is_the_older_is_named():
    assert "dated before" in warnings(NUMBERED, late=late_file(again(sent="2026-08-09 10:00")))
    assert "dated before" not in warnings(NUMBERED, late=late_file(again()))


def test_late_answers_without_the_column_of_weights_keep_the_earlier_ones():
    given = {"weight_column": "Year", "weight": ["Senior=2", "Junior=1"]}
    late = "Name,1st choice\nIda Berg,Yew\nLee Wu,Oak\n"
    assert doc(late=late, **given)["weights"] == {"Ida Berg": 2}
    assert "new people count as 1" in warnings(late=late, **given)


def test_the_column_of_weights_is_not_said_to_be_ignored():
    weighted = read(weight_column="Year", weight=["Senior=2", "Junior=1"])
    assert dict(weighted.details)["Ignored"] == '"Email"'
    beside = read(weights="Name,Year\nIda Berg,2\n", weight_column="Year")
    assert "Year" in dict(beside.details)["Ignored"]


@pytest.mark.parametrize(
    ("role", "table"),
    [
        ("pins", "Name,Project,Confirmed\nIda Berg,Oak,no\nJon Ng,Elm,yes\n"),
        ("pins", "person,item,Status\nIda Berg,Oak,proposed\nJon Ng,Elm,agreed\n"),
        ("exclude", "Name,Must not get,Status\nIda Berg,Oak,lifted\nJon Ng,Elm,active\n"),
    ],
)
def test_a_column_that_sets_some_pairs_apart_is_named(role, table):
    assert "but read like any other" in warnings(**{role: table})


def test_someone_unknown_in_the_first_row_of_bans_is_no_header():
    bans = "Student,Cannot do\nLee Wu,Oak\nJon Ng,Oak; Yew\nKai Roy,Elm; Yew\n"
    assert 'row 2: there is no person "Lee Wu"' in said(refusal(exclude=bans))


@pytest.mark.parametrize("names", ["Name", "Email", "Student ID"])
def test_a_saved_workbook_keeps_names_ids_and_emails(names):
    first = read(NUMBERED, name_column=names)
    saved = Upload("market.xlsx", market_bytes(first.instance, "market.xlsx", first))
    assert load(saved).contacts == first.contacts and not load(saved).warnings
    late = Upload("late.csv", b"Email,1st,2nd\nida@example.org,Elm,Oak\n")
    found = load(saved, late=late).instance.to_dict()["people"]
    assert list(found.values()) == [["Elm", "Oak"], ["Elm", "Oak"]]
