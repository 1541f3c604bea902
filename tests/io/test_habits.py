"""Habits of real forms and lists: each is read as a person would read it, or named."""

import pytest
from uploads import answers, read, said

from popmatch.errors import InputError

LISTS = {
    "Ida Berg": ["Oak", "Elm", "Yew"],
    "Jon Ng": ["Elm", "Yew", "Oak"],
    "Kai Roy": ["Yew", "Oak", "Elm"],
}
ROWS = [",".join([name, *own]) + "\n" for name, own in LISTS.items()]
HEADER = "Name,1st,2nd,3rd\n"
FORM = HEADER + "".join(ROWS)
RANKS = "Ida Berg,1,2,3\nJon Ng,3,1,2\nKai Roy,2,3,1\n"
POINTS = "Ida Berg,3,2,1\nJon Ng,1,3,2\nKai Roy,2,1,3\n"


def form(header, row):
    return header + "\n" + "".join(row.format(name, *own) + "\n" for name, own in LISTS.items())


def asking(question):
    return f"Name,{question} [Oak],{question} [Elm],{question} [Yew]\n"


def lists(text, **options):
    return read(text, **options).instance.to_dict()["people"]


@pytest.mark.parametrize(
    "text",
    [
        asking("Rank them (3 = favourite)") + POINTS,
        asking("From 1 (least wanted) to 3 (most wanted)") + POINTS,
        "Give 3 points to your favourite\nName,Oak,Elm,Yew\n" + POINTS,
        "Name,Oak,Elm,Yew\n" + POINTS.replace("3", "3 - Love it"),
        asking("1 = most wanted and 3 = least favourite") + RANKS,
        asking("Rank from 1 to 3 (best first)") + RANKS,
        asking("Your top 3 (most wanted at the top)") + RANKS,
        "Year 7 (top set)\nName,Oak,Elm,Yew\n" + RANKS,
        "Name,Tree,Priority (3 is best)\n"
        + "".join(f"{a},{b},{3 - i}\n" for a, own in LISTS.items() for i, b in enumerate(own)),
        form("Name,Ranking", "{0},{3} (3); {1} (1); {2} (2)"),
        "Name,1st,2nd,3rd,1st,2nd,3rd\n" + ROWS[0] + ROWS[1].replace(",", ",,,,", 1) + ROWS[2],
        "Choice,Ida Berg,Jon Ng,Kai Roy\n1st,Oak,Elm,Yew\n2nd,Elm,Yew,Oak\n3rd,Yew,Oak,Elm\n",
        f"Class A\n{HEADER}{ROWS[0]}{ROWS[1]}\nClass B\n{HEADER}{ROWS[2]}",
        form("| Name | 1st | 2nd | 3rd |\n|---|:-:|---|---|", "| {0} | {1} | {2} | {3} |"),
        form("Parent's name,Child's name,1st,2nd,3rd", "Dr {0},{0},{1},{2},{3}"),
        form("Name,1st,2nd,3rd,4th,5th", "{0},{1},{2},{3},#N/A,#REF!"),
    ],
)
def test_it_is_read_rightly(text):
    assert lists(text) == LISTS


def test_either_of_two_items_is_a_tie():
    found = lists(FORM + "Lea Dahl,Oak or Elm,Truth or Dare\n")
    assert found["Lea Dahl"] == [["Oak", "Elm"], "Truth or Dare"]


@pytest.mark.parametrize("header", ["1 point,2 points,3 points", "Low wish,Medium wish,High wish"])
def test_columns_that_end_with_the_best_are_a_question(header):
    text = form(f"Name,{header}", "{0},{3},{2},{1}")
    with pytest.raises(InputError, match="best choice comes last") as caught:
        read(text)
    assert lists(text, **answers(caught.value)[0].settings) == LISTS


@pytest.mark.parametrize("mark", [" < ", " then ", " - ", " ", "+"])
def test_lists_joined_by_an_unknown_mark_are_a_question(mark):
    text = form("Name,Choice", "{0}," + mark.join(["{1}", "{2}", "{3}"]))
    with pytest.raises(InputError, match="may hold several items") as caught:
        read(text)
    whole = {name: [mark.join(own)] for name, own in LISTS.items()}
    assert lists(text, **answers(caught.value)[0].settings) == whole


@pytest.mark.parametrize(
    "items",
    [
        ["The Lord of the Rings", "The Hobbit", "Emma"],
        ["Art History", "History of Science", "Music"],
        ["Mon 9:00-10:00", "Mon 10:00-11:00", "Tue 9:00-10:00"],
    ],
)
def test_names_that_share_words_are_one_item_each(items):
    wishes = dict(zip(LISTS, items, strict=True))
    text = "Name,Choice\n" + "".join(f"{name},{item}\n" for name, item in wishes.items())
    assert lists(text) == {name: [item] for name, item in wishes.items()}


@pytest.mark.parametrize("remark", ["don't mind", "same as Ida", "egal"])
def test_a_remark_among_the_choices_is_named_and_can_be_dropped(remark):
    text = FORM + f"Lea Dahl,Oak,Elm,Yew\nMo Ito,{remark},Elm,Oak\n"
    [warning] = read(text).warnings
    assert remark in said(warning)
    assert lists(text, **warning.remedies[0].settings)["Mo Ito"] == ["Elm", "Oak"]


@pytest.mark.parametrize(("values", "best_first"), [("rank", 1), ("score", -1)])
def test_a_code_for_no_answer_is_named_and_can_be_dropped(values, best_first):
    text = "Name,Oak,Elm,Yew\n" + RANKS + "Lea Dahl,1,99,2\nMo Ito,99,1,99\n"
    [warning] = read(text, values=values).warnings
    found = lists(text, values=values, **warning.remedies[0].settings)
    assert found["Lea Dahl"] == ["Oak", "Yew"][::best_first]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (FORM.replace("3rd", "3rd,Note") + "Lea Dahl,Oak,,,Withdrawn\n", "row 5: marked Withdrawn"),
        (FORM.replace("Ida", "e.g. Ida"), '"e.g. Ida Berg" was read as a person'),
        (
            FORM.replace("Oak", "Oak (9 left)", 1).replace("Oak\n", "Oak (8 left)\n"),
            "different items",
        ),
        (form("Name,1st,2nd,Seats", "{0},{1},{2},2"), '"Seats" was not read as the items'),
        (form("Name,From least to most wanted", "{0},{3};{2};{1}"), "speaks of the opposite"),
        ("Tree,Ida Berg,Jon Ng\nOak,1,2\nElm,2,1\n", 'rows under "Tree" were read as people'),
        ("Name,Oak points,Elm points,Yew points\n" + POINTS, "speaks of ratings"),
        (
            "Name,Course 1,Priority 1,Course 2,Priority 2\nIda,Oak,2,Elm,1\nJon,Yew,1,Oak,2\n",
            "were ignored",
        ),
    ],
)
def test_what_was_passed_over_is_named(text, warning):
    assert warning in " ".join(map(said, read(text).warnings))


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"items": "Tree,Students enrolled\nOak,2\nElm,5\nYew,0\n"}, "was read as the copies"),
        ({"items": "Tree,Takes\nOak,2 pupils\nElm,1-5\nYew,1-2\n"}, 'as "Takes" was ignored'),
        ({"groups": "Tutor,Limit,Cost,Items\nX,1,5,Oak\nY,2,,Elm\n"}, '"Cost" is blank for Y'),
    ],
)
def test_a_doubtful_figure_is_named(tables, warning):
    assert warning in " ".join(map(said, read(FORM, **tables).warnings))


@pytest.mark.parametrize(
    "text",
    [
        *(form("", "{0}" + joint + "{1}, {2}, {3}") for joint in (" - ", " – ", " -> ", " = ")),
        form("Trees", "{0}: {1}, {2}, {3}"),
        form("", "{0}: {1} > {2} > {3}"),
        FORM.replace("\n", ";;;;;\n"),
        form("Name,Ranking", '{0},"{{{1},{2},{3}}}"'),
        form("Name,Ranking", "{0},\"('{1}', '{2}', '{3}')\""),
        *(
            form("Name,Ranking", '{0},"{1}, {2}' + last + '{3}"')
            for last in (" and ", ", and ", ", then ", " & ")
        ),
        f"{HEADER}{ROWS[0]}{ROWS[1]}\n{HEADER}{ROWS[2]}",
        f"{HEADER}{ROWS[0]}{ROWS[1]}\nLate\n3rd,Name,2nd,1st\nElm,Kai Roy,Oak,Yew\n",
        form("Token,Who?,1st,2nd,3rd", "x{1}{2}7,{0},{1},{2},{3}"),
    ],
)
def test_lines_typed_or_pasted_by_hand_are_read_rightly(text):
    assert lists(text) == LISTS


@pytest.mark.parametrize("items", [None, "Oak\nElm\nYew\nAsh and Oak\n"])
def test_a_name_with_and_in_it_stays_whole(items):
    text = form("Name,Ranking", '{0},"{1}, {2}, {3}"') + 'Lea Dahl,"Elm, Ash and Oak"\n'
    assert lists(text, items=items)["Lea Dahl"] == ["Elm", "Ash and Oak"]


def test_a_second_table_with_other_headers_is_refused():
    with pytest.raises(InputError, match="row 6: this seems to head a second table"):
        read(FORM + "\nName,Top,Next\nLea Dahl,Oak,Elm\nMo Ito,Elm,Oak\n")


def test_an_id_of_the_answer_does_not_hide_a_second_answer():
    rows = ["ab12,Ida,Oak,Elm", "cd34,Jon,Elm,Oak", "ef56,Kai,Oak,Yew", "gh78,Lea,Yew,Oak"]
    text = "\n".join(["Submission ID,Who are you?,1st,2nd", *rows, "ij90,Ida,Yew,Elm"])
    with pytest.raises(InputError, match='"Ida" on rows 2 and 6'):
        read(text)


@pytest.mark.parametrize(
    ("keen", "willing"),
    [("Yes", "(Yes)"), ("OK", "(OK)"), ("Yes", "If need be"), ("Yes", "Yes (if needed)")],
)
def test_a_reluctant_yes_comes_after_a_plain_one(keen, willing):
    text = f"Name,Oak,Elm,Yew\nIda,{willing},{keen},\nJon,{keen},,{willing}\n"
    assert lists(text) == {"Ida": ["Elm", "Oak"], "Jon": ["Oak", "Yew"]}


def test_unknown_words_in_a_long_table_are_offered_as_grades():
    text = "Name,Club,Answer\nIda,Oak,Fine\nIda,Elm,Keen\nJon,Oak,Keen\nJon,Elm,Fine\n"
    with pytest.raises(InputError) as caught:
        read(text)
    *_, graded, in_order = answers(caught.value)
    renames = {"rename": ("Keen=1", "Fine=2"), "values": "rank"}
    assert lists(text, **graded.settings, **renames)["Ida"] == ["Elm", "Oak"]
    assert '"Answer" was ignored' in said(read(text, **in_order.settings).warnings[0])


def test_another_question_beside_ticks_is_no_item():
    ticks = ["x,,x", ",x,x", "x,x,", ",x,x", "x,,x", ",x,x"]
    rows = [f"P{i},{row},{'yes' if i % 2 else 'no'}\n" for i, row in enumerate(ticks)]
    reading = read("Name,Oak,Elm,Yew,Paid\n" + "".join(rows))
    assert set(reading.instance.items) == {"Oak", "Elm", "Yew"} and not reading.warnings


@pytest.mark.parametrize(
    "items",
    [
        "Oak (max 2)\nElm (max 3)\nYew (max 1)\n",
        "Trees\nOak - 2 places\nElm - 3 places\nYew - 1 place\n",
        "Tree,Places\nOak,2\nElm,3\nTotal broadleaf,5\nYew,1\nSubtotal,1\nTotal,6\n",
        "Tree,Places,Price\nOak,2,9\nElm,3,9\n\nConifers\nTree,Price,Places\nYew,9,1\n",
    ],
)
def test_an_item_list_as_typed_gives_the_copies(items):
    found = read(FORM, items).instance.to_dict()["items"]
    assert {name: item["copies"] for name, item in found.items()} == {"Oak": 2, "Elm": 3, "Yew": 1}


def test_an_item_that_people_chose_is_no_subtotal():
    items = "Film,Seats\nOak,1\nElm,1\nTotal Recall,2\n"
    assert "Total Recall" in read(FORM.replace("Yew", "Total Recall"), items).instance.items


@pytest.mark.parametrize(
    ("items", "groups"),
    [
        ("Tutor,Tree,Places\nX,Oak,2\n,Elm,2\nY,Yew,2\n", "Tutor,Limit\nX,3\nY,1\n"),
        ("Tree,Places,Tutor\nOak,2,X\nElm,2,ditto\nYew,2,Y\n", "Tutor,Limit\nX,3\nY,1\n"),
        ("Tutor,Tutor limit,Tree,Places\nX,3,Oak,2\nX,3,Elm,2\nY,1,Yew,2\n", None),
        ("Tutor,Max per tutor,Tree,Places\nX,3,Oak,2\n,,Elm,2\nY,1,Yew,2\n", None),
        ("Tree,Tutor,Tutor capacity\nOak,X,3\nElm,X,3\nYew,Y,1\n", None),
        ("Tree,Tutor,Tutor load,Places\nOak,X,3,2\nElm,X,3,1\nYew,Y,1,2\n", None),
    ],
)
def test_every_item_comes_under_its_groups_limit(items, groups):
    found = read(FORM, items, groups).instance.to_dict()
    assert [item["group"] for item in found["items"].values()] == ["X", "X", "Y"]
    assert {name: group["limit"] for name, group in found["groups"].items()} == {"X": 3, "Y": 1}


@pytest.mark.parametrize(
    ("text", "items", "warning"),
    [
        (FORM.replace("Oak", "Oak (max 3)"), None, '"Oak (max 3)" was not used'),
        (FORM.replace("Oak", "Oak (cancelled)"), None, "can be given out"),
        (FORM, "Tree,Places,Tutor\nOak,2,X\nElm,2,\nYew,2,Y\n", "there is no group for Elm"),
    ],
)
def test_what_an_item_is_called_or_lacks_is_named(text, items, warning):
    assert warning in " ".join(map(said, read(text, items).warnings))


@pytest.mark.parametrize(
    "text",
    [
        *(
            form(f"{adult},{child},1st,2nd,3rd", "Dr {0},{0},{1},{2},{3}")
            for adult, child in [
                ("Your name", "Your child's name"),
                ("Your name", "Student name"),
                ("Your name", "Name of son/daughter"),
                ("Teacher name", "Pupil"),
            ]
        ),
        form("Name,User name,1st,2nd,3rd", "{0},x{1},{1},{2},{3}"),
        f"Boys,1st,2nd,3rd\n{ROWS[1]}{ROWS[2]}\nGirls,1st,2nd,3rd\n{ROWS[0]}",
        "7A,Oak,Elm,Yew\n" + RANKS.replace("Kai", "7B,Oak,Elm,Yew\nKai"),
        "Name,Oak,Elm,Yew\nMax places,4,2,2\n" + RANKS + "No. of 1st choices,1,1,1\n",
    ],
)
def test_the_people_are_those_who_get_a_place(text):
    assert lists(text) == LISTS


def test_tables_side_by_side_are_refused():
    with pytest.raises(InputError, match="2 tables side by side"):
        read("Name,1st,2nd,,Name,1st,2nd\nIda,Oak,Elm,,Kai,Elm,Oak\nJon,Elm,Oak,,Lea,Oak,Elm\n")


@pytest.mark.parametrize("has_table", [False, True])
@pytest.mark.parametrize(
    "items",
    [
        ["Chess", "Choir", "Art - Clay", "Art - Ink"],
        ["Dr X - Bats", "Dr X - Moths", "Dr Y - Soil", "Dr Y - Sleep"],
    ],
)
def test_a_shared_prefix_does_not_split_a_grid(items, has_table):
    rows = "Ida,1,,2,3\nJon,3,2,,1\nKai,,3,1,2\nLea,2,1,3,\nMo,,1,2,3\nNia,3,,2,1\n"
    found = lists(f"Name,{','.join(items)}\n{rows}", items="\n".join(items) if has_table else None)
    assert found["Jon"] == [items[3], items[1], items[0]]


@pytest.mark.parametrize(("yes", "no"), [("✓", ""), ("✔️", "✗"), ("✅", "❌"), ("√", "X")])
def test_ticks_and_crosses(yes, no):
    text = f"Name,Oak,Elm,Yew\nIda,{yes},{no},{yes}\nJon,{no},{yes},{no}\n"
    assert lists(text) == {"Ida": [["Oak", "Yew"]], "Jon": ["Elm"]}


def test_a_column_of_an_unknown_word_stays_in_its_grid():
    text = "Name,Oak,Elm,Yew\nIda,Y,Y,M\nJon,N,N,M\nKai,Y,M,M\nLea,Y,Y,N\n"
    assert lists(text, rename="M=maybe")["Ida"] == [["Oak", "Elm"], "Yew"]


@pytest.mark.parametrize(
    ("one", "other"), [("Oak", "Oak club"), ("Oak & Ash", "Oak and Ash"), ("Oak", "Oak workshop")]
)
def test_two_names_for_one_item_are_named(one, other):
    text = FORM.replace("Oak", one) + f"Lea Dahl,{other},Elm\nMo Ito,Elm,{other}\n"
    [warning] = read(text).warnings
    assert lists(text, **warning.remedies[0].settings)["Lea Dahl"] == [one, "Elm"]


def test_copies_are_found_among_other_counts_and_flags():
    items = "Club,Number of sessions,Number of pupils,Open to beginners\n"
    items += "Oak,1,4,Yes\nElm,2,6,No\nYew,1,3,Yes\n"
    found = read(FORM, items).instance.to_dict()["items"]
    assert [item["copies"] for item in found.values()] == [4, 6, 3]


def test_a_dash_keeps_an_item_out_of_the_group_above():
    reading = read(
        FORM, "Tutor,Tree,Places\nX,Oak,2\n-,Elm,2\nY,Yew,2\n", "Tutor,Limit\nX,3\nY,1\n"
    )
    items = reading.instance.to_dict()["items"].values()
    assert [item.get("group") for item in items] == ["X", None, "Y"] and not reading.warnings
