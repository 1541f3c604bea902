"""One market, in the shapes that forms and people give it, reads as that market or asks."""

import pytest
from uploads import answers, read, said

from popmatch.errors import InputError

ITEMS = "Title,Copies\nOak,2\nElm,1\nYew,1\nRed Fir,1\n"
LISTS = [["Oak", "Elm", "Yew"], ["Elm", "Oak"], ["Red Fir", "Oak", "Elm"], ["Yew"]]
NAMES = ["Ida", "Jon", "Kai", "Lea"]
CHOICES = ["Oak,Elm,Yew", "Elm,Oak,", "Red Fir,Oak,Elm", "Yew,,"]
RANKS = ["1,2,3,", "2,1,,", "2,3,,1", ",,1,"]
TREES = "Oak,Elm,Yew,Red Fir"


def table(header, cells, row="{name},{cells}"):
    rows = [
        row.format(name=name, cells=text, n=n, low=name.lower(), mark=90 - 7 * n)
        for n, (name, text) in enumerate(zip(NAMES, cells, strict=True), 1)
    ]
    return "\n".join([header] * bool(header) + rows) + "\n"


def long(header, row):
    cells = [
        row.format(name=name, item=item, rank=rank, zero=rank - 1, score=10 - rank)
        for name, items in zip(NAMES, LISTS, strict=True)
        for rank, item in enumerate(items, 1)
    ]
    return "\n".join([header] * bool(header) + cells) + "\n"


def lists(text, items=None, **options):
    return read(text, items, **options).instance.to_dict()["people"]


def refusal(text, items=None, **options):
    with pytest.raises(InputError) as caught:
        read(text, items, **options)
    return caught.value


def ranking(mark, end=""):
    return ['"' + mark.join(items) + end + '"' for items in LISTS]


SHAPES = {
    "numbered": table("Student,Choice 1,Choice 2,Choice 3", CHOICES),
    "hashes": table("Who,Preference #1,Preference #2,Preference #3", CHOICES),
    "bare ordinals": table("Name,1st,2nd,3rd", CHOICES),
    "bare numbers": table("name,rank,0,1,2", CHOICES, "{name},{mark},{cells}"),
    "out of order": "Name,3rd,1st,2nd\nIda,Yew,Oak,Elm\n"
    "Jon,,Elm,Oak\nKai,Elm,Red Fir,Oak\nLea,,Yew",
    "german": table("Name,Klasse,Erstwunsch,Zweitwunsch,Drittwunsch", CHOICES, "{name},7b,{cells}"),
    "french": table("Nom,1er vœu,2e vœu,3e vœu", CHOICES),
    "finnish": table("Nimi,Ykkönen,Kakkonen,Kolmonen", CHOICES),
    "serial first": table("Nro,Nimi,Eka,Toka,Kolmas", CHOICES, "{n},{name},{cells}"),
    "name last": table("Choice 1,Choice 2,Choice 3,Name", CHOICES, "{cells},{name}"),
    "reserve": table("Name,First choice,Second choice,Reserve", CHOICES),
    "top choice": table("Name,Top choice,Second choice,Third choice", CHOICES),
    "project n": table("Name,Project 1,Project 2,Project 3", CHOICES),
    "long questions": table(
        "Q1. What is your name?,Q2. Which is your 1st choice for 2027?,"
        "Q3. Which is your 2nd choice for 2027?,Q4. Which is your 3rd choice for 2027?",
        CHOICES,
    ),
    "negated question": table(
        "Name,First choice,Second choice (if not your first),Third choice (not required)", CHOICES
    ),
    "reasons": table(
        "Name,Reason for choice 1,Choice 1,Choice 2,Choice 3", CHOICES, "{name},Tall {n},{cells}"
    ),
    "marks and mail": table(
        "Email,Name,Mark,Choice 1,Choice 2,Choice 3,Comments",
        CHOICES,
        "{low}@example.org,{name},{mark},{cells},Thanks",
    ),
    "one header": table("Name,Choices", CHOICES),
    "no header": table("", CHOICES),
    "no header, short first row": "Lea,Yew\n" + table("", CHOICES).replace("Lea,Yew,,\n", ""),
    "title": "Tree sign-up\nExported,3 May\n\n" + table("Name,1st,2nd,3rd", CHOICES),
    "margin": ",,,,\n" + table(",Name,1st,2nd,3rd", CHOICES, ",{name},{cells}"),
    "footnote": table("Name,1st,2nd,3rd", CHOICES) + "\nNote: closes on Friday\n",
    "dashes": table("Name,1st,2nd,3rd", ["Oak,Elm,Yew", "Elm,Oak,-", CHOICES[2], "Yew,N/A,none"]),
    "rank grid": table(f"Name,{TREES}", RANKS),
    "blank corner": table(f",{TREES}", RANKS),
    "grid with marks": table(f"ID,Name,{TREES},GPA", RANKS, "{n},{name},{cells},3.{n}"),
    "grid with totals": table(f"Name,{TREES},Total", RANKS, "{name},{cells},6") + "Total,5,6,4,1,",
    "worded grid": table(
        "Name,Trees [Oak],Trees [Elm],Trees [Yew],Trees [Red Fir],How keen are you?",
        ["First,Second,Third,", "Second,First,,", "Second,Third,,First", ",,First,"],
        "{name},{cells},5",
    ),
    "decimal commas": table(
        f"Name;{TREES.replace(',', ';')}",
        ["1;0,5;0,25;0", "0,5;1;0;0", "0,5;0,125;0;1", "0;0;1;0"],
        "{name};{cells}",
    ),
    "two qualtrics rows": "StartDate,Q1,Q2_1,Q2_2,Q2_3,Q2_4\n"
    + table(
        "Start Date,Your name,Rank - Oak,Rank - Elm,Rank - Yew,Rank - Red Fir",
        RANKS,
        "2027-05-0{n} 10:00:00,{name},{cells}",
    ),
    "question over its parts": "Respondent ID,Your name,Rank the trees,,,\n"
    + table(f",Open-Ended Response,{TREES}", RANKS, "10{n},{name},{cells}"),
    "microsoft": table(
        "ID,Start time,Email,Name,Your name,Order the trees",
        ranking(";", ";"),
        "{n},5/3/27 9:00:0{n},anonymous,,{name},{cells}",
    ),
    "unquoted ranking": table("Name,Trees", [";".join(items) for items in LISTS]),
    "commas in a cell": table("Name,Trees", ranking(", ")),
    "top three": table("Name,Q1. Rank your top 3 choices", ranking(";", ";")),
    "numbered in the cell": table(
        "Name,Trees", ["; ".join(f"{n}. {x}" for n, x in enumerate(items, 1)) for items in LISTS]
    ),
    "grid with chatty comments": table(
        f"Name,{TREES},Anything else?", RANKS, "{name},{cells},No; thanks"
    ),
    "dash in the question": table(
        "Name," + ",".join(f"Rank - best first - {tree}" for tree in TREES.split(",")), RANKS
    ),
    "last choice": table(
        "Name,First choice,Second choice,Last choice,Meal preference", CHOICES, "{name},{cells},Veg"
    ),
    "arrows": table("Name,Trees", ranking(" > ")),
    "lines in a cell": table("Name,Ranking", ranking("\n")),
    "long": long("Student,Tree,Rank", "{name},{item},{rank}"),
    "long, item first": long("Project name,Student name,Rank", "{item},{name},{rank}"),
    "long from zero": long("person,item,rank", "{name},{item},{zero}"),
    "long scores": long("Name,Tree,Rating", "{name},{item},{score}"),
    "long, other words": long("Nimi,Puu,Sija", "{name},{item},{rank}"),
    "long, no header": long("", "{name},{item},{rank}"),
    "long, names once": "Name,Tree,Rank\nIda,Oak,1\n,Elm,2\n,Yew,3\nJon,Elm,1\n,Oak,2\n"
    "Kai,Red Fir,1\n,Oak,2\n,Elm,3\nLea,Yew,1\n",
}


@pytest.mark.parametrize("items", [None, ITEMS], ids=["alone", "with items"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_reads_as_the_same_market(shape, items):
    assert lists(SHAPES[shape], items) == dict(zip(NAMES, LISTS, strict=True))


def test_a_grid_with_a_row_for_each_item_is_turned():
    text = "Tree,Ida,Jon,Kai,Lea\nOak,1,2,2,\nElm,2,1,3,\nYew,3,,,1\nRed Fir,,,1,\n"
    assert lists(text, ITEMS) == dict(zip(NAMES, LISTS, strict=True))
    assert "columns were read as people" in said(read(text, ITEMS).warnings[0])


@pytest.mark.parametrize(
    ("header", "row", "first"),
    [
        ("Last name,First name", "Berg,{name}", "Ida Berg"),
        ("Name,Vorname", "Berg,{name}", "Ida Berg"),
        ("Timestamp,Email Address", "3/5/2027 10:00:00,{low}@example.org", "ida@example.org"),
        ("Student ID", "00{n}", "001"),
        ("id", "{n}.0", "1"),
        ("Timestamp", "3/5/2027 10:00:0{n}", "Row 2"),
    ],
)
def test_identity(header, row, first):
    people = lists(table(f"{header},1st,2nd,3rd", CHOICES, row + ",{cells}"))
    assert next(iter(people)) == first
    assert list(people.values()) == LISTS


def test_names_that_look_like_missing_values_stay_as_typed():
    assert list(lists("Name,1st\nNA,Oak\nNone,Elm\n007,Oak\n7,Elm\n")) == ["NA", "None", "007", "7"]


@pytest.mark.parametrize("header", ["id,choice 1,choice 2\n", "id,1,2\n", "id,a,b\n", ""])
def test_items_named_by_number(header):
    items = "id,seats\n1,1\n2,1\n3,1\n4,1\n"
    assert lists(f"{header}s1,4,1.0\ns2,3,2\ns3,1,\n", items) == {
        "s1": ["4", "1"],
        "s2": ["3", "2"],
        "s3": ["1"],
    }


def test_a_long_table_of_numbers():
    text = "student,project,rank\n1,20,2\n1,10,1\n2,20,1\n"
    assert lists(text) == {"1": ["10", "20"], "2": ["20"]}


def test_numbered_columns_of_permutations_could_be_either_layout():
    text, items = "id,1,2,3\na,2,3,1\nb,1,2,3\n", "id,seats\n1,1\n2,1\n3,1\n"
    offers = answers(refusal(text, items))
    as_choices, as_grid = (lists(text, items, **a.settings)["a"] for a in offers)
    assert (as_choices, as_grid) == (["2", "3", "1"], ["3", "1", "2"])


def test_items_named_like_choices_still_make_a_grid():
    text = "Name,Your choices [Project 1],Your choices [Project 2]\nIda,2,1\nJon,1,\n"
    assert lists(text) == {"Ida": ["Project 2", "Project 1"], "Jon": ["Project 1"]}


def test_grid_items_named_like_bookkeeping_are_not_lost():
    text = "Name,Oak,Time,The Name of the Rose,Why Not\nIda,4,1,2,3\nJon,1,2,,\n"
    assert lists(text)["Ida"] == ["Time", "The Name of the Rose", "Why Not", "Oak"]


def test_stars_or_ranks_is_a_question_and_equal_values_are_ties():
    text = "Name,Oak,Elm,Yew\nIda,1,2,3\nJon,5,5,1\n"
    error = refusal(text)
    assert "form.csv, row 3, column" in said(error)
    assert "--values" in said(error)
    assert lists(text, values="score")["Jon"] == [["Oak", "Elm"], "Yew"]
    assert lists(text, values="rank")["Jon"] == ["Yew", ["Oak", "Elm"]]


def test_points_down_to_zero_are_not_taken_for_ranks():
    assert "--values" in said(refusal("Name,Oak,Elm,Yew\nIda,2,1,0\nJon,0,1,2\n"))


def test_yes_maybe_no():
    text = "Name,Oak,Elm,Yew\nIda,Maybe,Yes,No\nJon,Yes,Yes,No\n"
    assert lists(text) == {"Ida": ["Elm", "Oak"], "Jon": [["Oak", "Elm"]]}


def test_answers_on_an_unknown_scale_are_not_taken_for_items():
    text = table("Name,Oak,Elm,Yew", ["Keen,Keen,Meh", "Meh,Keen,Meh"] * 2)
    assert '"Keen" is not a rank or a score' in said(refusal(text))
    found = read(text, rename=["Keen=yes", "Meh=maybe"]).instance.to_dict()["people"]
    assert found["Jon"] == ["Elm", ["Oak", "Yew"]]


def test_ties_in_cells():
    assert lists('Name,Trees\nIda,Oak = Elm > Yew\nJon,"Yew > Oak"\n')["Ida"] == [
        ["Oak", "Elm"],
        "Yew",
    ]
    assert lists('Name,1st,2nd\nIda,"Oak, Elm",Yew\n', ITEMS)["Ida"] == [["Oak", "Elm"], "Yew"]


def test_an_item_may_hold_the_mark_that_separates_a_ranking():
    items = 'Title\n"Oak, red"\nElm\nYew\n'
    text = 'Name,Ranking\nIda,"Elm, Oak, red, Yew"\nJon,"Oak, red"\n'
    assert lists(text, items) == {"Ida": ["Elm", "Oak, red", "Yew"], "Jon": ["Oak, red"]}


def test_two_sets_of_choices_are_a_question():
    text = "Name,AM choice 1,AM choice 2,PM choice 1,PM choice 2\nIda,Oak,Elm,Yew,Oak\n"
    offers = answers(refusal(text))
    assert [lists(text, **a.settings)["Ida"] for a in offers] == [
        ["Oak", "Elm"],
        ["Yew", "Oak"],
    ]


@pytest.mark.parametrize("columns", ["D,C", "4,3", "D:C", "third,second", ("Third", "C")])
def test_options_override_the_columns(columns):
    text = "Code,Name,Second,Third\nx1,Ida,Oak,Elm\nx2,Jon,Elm,\n"
    assert lists(text, name_column="code", choice_columns=columns) == {
        "x1": ["Elm", "Oak"],
        "x2": ["Elm"],
    }


def test_a_first_row_that_could_be_a_person_is_not_dropped_in_silence():
    text = "Ida,Oak,Elm\nJon,Yew,Ash\nKai,Ash,Yew\n"
    assert any("--header-row 0" in said(warning) for warning in read(text).warnings)
    assert list(lists(text, header_row=0)) == ["Ida", "Jon", "Kai"]


@pytest.mark.parametrize("name", ["Max", "Mark"])
def test_a_person_named_like_a_header_is_still_a_person(name):
    assert list(lists(f"{name},Oak,Elm\nJon,Elm,Oak\n")) == [name, "Jon"]


def test_an_ignored_column_of_items_is_pointed_out():
    reading = read("Name,Last year,1st,2nd\nIda,Yew,Oak,Elm\nJon,Oak,Elm,Yew\n", ITEMS)
    assert 'ignored "Last year"' in reading.headline
    assert any('"Last year" was ignored' in said(warning) for warning in reading.warnings)


def test_an_item_table_given_as_preferences():
    assert "looks like a table of items" in said(refusal("Title,Copies,Price\nOak,2,1\nElm,1,2\n"))


class TestDuplicates:
    TEXT = "Name,Email,1st\nIda,a@example.org,Oak\nJon,b@example.org,Elm\nida ,c@example.org,Yew\n"

    def test_every_answer_gives_its_reading(self):
        error = refusal(self.TEXT)
        assert '"Ida" on rows 2 and 4' in said(error)
        assert "--duplicates last" in said(error)
        readings = [lists(self.TEXT, **a.settings) for a in answers(error)[:4]]
        assert readings == [
            {"Jon": ["Elm"], "ida": ["Yew"]},
            {"Ida": ["Oak"], "Jon": ["Elm"]},
            {"Ida": ["Oak"], "Jon": ["Elm"], "ida": ["Yew"]},
            {"a@example.org": ["Oak"], "b@example.org": ["Elm"], "c@example.org": ["Yew"]},
        ]

    def test_namesakes_are_told_apart_by_row(self):
        people = lists("Name,1st\nIda,Oak\nIda,Elm\n", duplicates="separate")
        assert people == {"Ida (row 2)": ["Oak"], "Ida (row 3)": ["Elm"]}

    def test_rows_may_be_choices_in_order(self):
        assert lists("Name,Book\nIda,Yew\nIda,Oak\n", layout="long") == {"Ida": ["Yew", "Oak"]}


class TestUnknownChoices:
    TEXT = "Name,1st,2nd\nIda,Oka,Elm\nJon,Elm,Baobab\n"

    def test_all_are_listed_with_their_places(self):
        message = said(refusal(self.TEXT, ITEMS))
        assert 'row 2, column "1st": "Oka" is not in items.csv. Did you mean "Oak"?' in message
        assert "--rename Oka=Oak" in message
        assert 'row 3, column "2nd": "Baobab"' in message

    def test_ways_out(self):
        rename = answers(refusal(self.TEXT, ITEMS))[0].settings
        assert lists(self.TEXT, ITEMS, unknown_choices="drop", **rename) == {
            "Ida": ["Oak", "Elm"],
            "Jon": ["Elm"],
        }
        assert lists(self.TEXT, ITEMS, unknown_choices="add")["Jon"] == ["Elm", "Baobab"]

    def test_a_misspelt_grid_header_is_not_ignored(self):
        assert '"Red Fri" ' in said(refusal(table("Name,Oak,Elm,Yew,Red Fri", RANKS), ITEMS))

    def test_the_list_stops_at_a_screenful(self):
        text = "Name,1st\n" + "".join(f"p{n},Shrub {n}\n" for n in range(500))
        lines = said(refusal(text, ITEMS)).splitlines()
        assert (len(lines), lines[0], lines[-1]) == (14, "500 problems:", "… and 488 more.")


def test_spellings_of_an_item_agree():
    text = "Name,1st,2nd\nIda,CAFE\u0301\u00a0 NOIR,Lea’s\nJon,\u200bCafé noir,LEA'S\n"
    people = lists(text, "Title\nCafé Noir\nLea's\n")
    assert people["Ida"] == people["Jon"] == ["Café Noir", "Lea's"]


def test_tiers_count_after_repeats_are_gone():
    reading = read("Name,1st,2nd,3rd,4th\nIda,Oak,Oak,Elm,Yew\n", tiers=2)
    assert reading.instance.to_dict()["people"] == {"Ida": ["Oak", "Elm"]}
    assert "1 person repeated a choice" in said(reading.warnings[0])


@pytest.mark.parametrize(
    "text",
    [
        table(f"{TREES},Lodger", RANKS, "{cells},{name}"),
        f"```csv\n{table(f'Name,{TREES}', RANKS)}```\n",
    ],
    ids=["names last, under an unknown word", "pasted with a fence"],
)
def test_a_grid_keeps_its_people(text):
    assert lists(text) == dict(zip(NAMES, LISTS, strict=True))
