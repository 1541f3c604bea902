"""Every reading of a table is weighed: it reads right, or asks and shows the rivals."""

import os

import pytest
from forms import LAYOUTS, draw
from uploads import answers, read, said

from popmatch.errors import InputError

DRAWS = 300 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 50
LISTS = {
    "Ida Berg": ["Oak", "Elm", "Yew"],
    "Kai Cruz": ["Elm", "Oak", "Ash"],
    "Lea Dahl": ["Yew", "Ash", "Oak"],
    "Noor Eze": ["Oak", "Yew", "Elm"],
    "Omar Fox": ["Ash", "Elm", "Yew"],
}
SEATS = {"Oak": 2, "Elm": 3, "Yew": 1, "Ash": 4}


def form(header, row, blank=""):
    """Write `LISTS` with a row for each person: {0} to {2} are their choices."""
    lines = [header]
    for n, (name, own) in enumerate(LISTS.items(), 1):
        ranks = [own.index(tree) + 1 if tree in own else blank for tree in SEATS]
        fields = {
            "name": name,
            "n": n,
            "few": n % 3 + 1,
            "ranks": ",".join(map(str, ranks)),
            "codes": ",".join(str(list(SEATS).index(tree) + 1) for tree in own),
        }
        lines.append(row.format(*own, **fields))
    return "\n".join(lines) + "\n"


def long_form(header, row):
    lines = [
        row.format(name=name, item=item, rank=rank, back=4 - rank, few=n % 2 + 7)
        for n, (name, own) in enumerate(LISTS.items())
        for rank, item in enumerate(own, 1)
    ]
    return "\n".join([header, *lines]) + "\n"


def each(pattern):
    return ",".join(pattern.format(tree) for tree in SEATS)


def lists(reading):
    return reading.instance.to_dict()["people"]


def warnings(reading):
    return " ".join(map(said, reading.warnings))


CHOICES = form("Name,Choice 1,Choice 2,Choice 3", "{name},{0},{1},{2}")


def test_a_market_among_unrelated_columns_reads_back_or_asks():
    asked = 0
    for layout in LAYOUTS:
        for seed in range(DRAWS):
            text, items, options, expected = draw(layout, seed)
            try:
                assert lists(read(text, items, **options)) == expected, text
            except InputError:
                asked += 1
    assert asked < 0.05 * DRAWS * len(LAYOUTS)


EXPORTS = {
    "Canvas": form(
        "name,id,section,submitted,attempt,"
        "881: Choice 1,1.0,882: Choice 2,1.0,883: Choice 3,1.0,score",
        "{name},40{n},A,2027-01-0{n} 10:00:00 UTC,1,{0},1.0,{1},0.0,{2},0.0,{few}",
    ),
    "a matching question": form("name,881: Match", '{name},"Second=>{1},First=>{0},Third=>{2}"'),
    "LimeSurvey": form(
        "id,submitdate,lastpage,startlanguage,seed,G01Q01,G01Q02[1],G01Q02[2],G01Q02[3]",
        "{n},1980-01-01 00:00:00,1,en,9{n}823,{name},{0},{1},{2}",
    ),
    "SurveyMonkey's ranking": form(
        "Respondent ID,First Name,Your name,Rank the trees,,,,How old are you?\n"
        ",,Open-Ended Response,Oak,Elm,Yew,Ash,Response",
        "114{n},,{name},{ranks},1{few}",
    ),
    "SurveyMonkey's menus": form(
        "Respondent ID,Your name,First choice,Second choice,Third choice\n"
        ",Open-Ended Response,Response,Response,Response",
        "114{n},{name},{0},{1},{2}",
    ),
    "Jotform's list": form(
        "Submission Date,Name,List", '"Jan {n}, 2027",{name},"1: {0}\n2: {1}\n3: {2}"'
    ),
    "Jotform's table": form("Name," + each("Rank them >> {}"), "{name},{ranks}"),
    "Qualtrics's groups": form(
        "Name,Drag - Groups - Top," + each("Drag - Ranks - Top - {} - Rank"),
        '{name},"{0},{1},{2}",{ranks}',
    ),
    "Qualtrics's display order": form(
        f"Name,{each('Rank - {}')},{each('Rank - Display Order - {}')}", "{name},{ranks},1,2,3,4"
    ),
    "Qualtrics's -99": form("Name," + each("Rank - {}"), "{name},{ranks}", blank=-99),
    "Microsoft Forms in Turkish": form(
        "ID,Start time,Completion time,Email,Name,Adınız,Sıralayın",
        "{n},1/1/27 10:0{n},1/1/27 10:1{n},anonymous,,{name},{0};{1};{2};",
    ),
    "Moodle's ordering": form(
        "Name,Bewertung/10,Antwort 1,Richtige Antwort 1",
        "{name},0.{n},{{{0}}} {{{1}}} {{{2}}},{{Oak}} {{Elm}} {{Yew}}",
    ),
    "a write-in": form(f"Name,{each('Q - {}')},Q - Ash - Text", "{name},{ranks},dwarf {n}"),
    "two rows of headers": form(
        "Wer,Hart,Hart,Weich,Weich\nKind,Oak,Elm,Yew,Ash", "{name},{ranks}"
    ),
    "numbers under a header": form("Name,Choices,,\n,1,2,3", "{name},{0},{1},{2}"),
    "an age and a mark in a grid": form(
        "Name,Years,Oak,Elm,Yew,Ash,Quiz", "{name},1{few},{ranks},{few}"
    ),
    "arrows": form("Name,Answer", "{name},{0} -> {1} -> {2}"),
    "rows quoted whole": form('"name;class;c1;c2;c3"', '"{name};7A;""{0}"";{1};{2}"'),
    "a class in a long table": long_form(
        "Grupo,Alumno,Orden,Taller", "{few}A,{name},{rank},{item}"
    ),
}


@pytest.mark.parametrize("kind", EXPORTS)
def test_exports(kind):
    assert lists(read(EXPORTS[kind])) == LISTS


@pytest.mark.parametrize("choice", ["{}. tercih", "Приоритет {}", "Option {}", "{0}、第{0}志愿"])
@pytest.mark.parametrize("items", [None, "id,seats\n1,2\n2,2\n3,2\n4,2\n"])
def test_coded_choices_among_other_numbers(choice, items):
    header = f"No,Kat,Ad,{','.join(map(choice.format, (1, 2, 3)))},Servis"
    reading = read(form(header, "{n},{few},{name},{codes},{few}"), items)
    assert lists(reading)["Kai Cruz"] == ["2", "1", "4"]


def test_resubmissions_do_not_hide_the_names():
    prefs = form(
        "No,Ad,Süre,Yanıt", "{n},{name},{n} dk,{2};{1};{0}\n{n},{name},1{n} dk,{0};{1};{2}"
    )
    assert lists(read(prefs, duplicates="last")) == LISTS


def test_moodle_ratings_go_by_their_numbers():
    prefs = f"First name,Last name,{each('{0},{0} - Text,{0} - Allocation')}\n"
    prefs += "Ida,Berg,5,Top,No,3,Fine,No,0,Never,No,0,Never,No\n"
    prefs += "Kai,Cruz,0,Never,No,5,Top,Yes,0,Never,No,3,Fine,No\n"
    expected = {"Ida Berg": ["Oak", "Elm"], "Kai Cruz": ["Elm", "Ash"]}
    assert lists(read(prefs, values="score")) == expected


@pytest.mark.parametrize(
    "header",
    ["Sabah 1,Sabah 2,Akşam 1,Akşam 2", "A1,A2,B1,B2", "Mon first,Mon second,Tue first,Tue second"],
)
def test_two_periods_are_a_question_that_a_click_answers(header):
    prefs = form(f"Name,{header}", "{name},{0},{1},{2},{0}")
    with pytest.raises(InputError) as caught:
        read(prefs)
    found = []
    for answer in answers(caught.value)[:2]:
        own = lists(read(prefs, **answer.settings))["Ida Berg"]
        assert f"Ida Berg chose: 1st {own[0]}; 2nd {own[1]}" in answer.action
        found.append(own)
    assert sorted(found) == [["Oak", "Elm"], ["Yew", "Oak"]]


def test_two_days_in_a_long_table_are_refused():
    prefs = long_form("Name,Day,Club,Rank", "{name},Mon,{item},{rank}\n{name},Tue,{item},{back}")
    with pytest.raises(InputError, match="Mon and Tue"):
        read(prefs)


@pytest.mark.parametrize("first", ["Oak,Elm,Yew,Ash", "Fir,Oak,Elm,Yew,Ash"])
def test_a_first_row_of_items_is_no_person(first):
    prefs = form(first, "{name},{0},{1},{2}")
    with pytest.raises(InputError, match="may list the items") as caught:
        read(prefs)
    assert lists(read(prefs, **answers(caught.value)[0].settings)) == LISTS


BIDS = "Ann,11,yes\nAnn,12,maybe\nAnn,13,conflict\nBo,12,yes\nBo,13,maybe\nBo,11,COI\n"


@pytest.mark.parametrize(
    ("prefs", "options"),
    [
        ("Reviewer,Paper,Bid\n" + BIDS, {}),
        ("Who,What,How\n" + BIDS, {"layout": "long", "choice_columns": "What,How"}),
        ("Reviewer,11,12,13\nAnn,yes,maybe,conflict\nBo,conflict,yes,maybe\n", {}),
        ("Reviewer,Choice 1,Choice 2,Conflicts\nAnn,11,12,13\nBo,12,13,11\n", {}),
    ],
)
def test_a_conflict_is_an_exclusion(prefs, options):
    market = read(prefs, **options).instance.to_dict()
    assert market["people"] == {"Ann": ["11", "12"], "Bo": ["12", "13"]}
    assert market["exclusions"] == {"Ann": ["13"], "Bo": ["11"]}


def test_a_category_of_conflicts_is_an_exclusion():
    header = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 2\n# CATEGORY NAME 1: Yes\n"
    market = read(f"{header}# CATEGORY NAME 2: Conflict\n1: 1,2\n").instance.to_dict()
    assert (market["people"], market["exclusions"]) == ({"1": ["1"]}, {"1": ["2"]})


@pytest.mark.parametrize("filler", ["No preference", "99 - none", "0", "Yok"])
def test_no_choice_is_no_item(filler):
    rows = f"Ann,Oak,{filler},{filler}\nBo,Elm,{filler},{filler}\nCy,Elm,Oak,Yew\n"
    reading = read("Name,1st,2nd,3rd\n" + rows)
    assert reading.instance.items == ("Oak", "Elm", "Yew") and filler in warnings(reading)


@pytest.mark.parametrize(
    "items",
    [
        "2;Oak\n3;Elm\n1;Yew\n4;Ash\n",
        "1,Oak,2\n2,Elm,3\n3,Yew,1\n4,Ash,4\n",
        "Oak: 2\nElm: 3\nYew: 1\nAsh: 4\n",
        "name,nmin,nmax\nOak,0,2\nElm,0,3\nYew,0,1\nAsh,0,4\n",
        "Club,Seats,,Club,Seats\nOak,2,,Yew,1\nElm,3,,Ash,4\n",
        "Indoors\nClub,Seats\nOak,2\nElm,3\n\nOutdoors\nClub,Seats\nYew,1\nAsh,4\n",
        "Club,Seats\nINDOORS,\nOak,2\nElm,3\nOUTDOORS,\nYew,1\nAsh,4\n",
        "Club,Oak,Elm,Yew,Ash\nSeats,2,3,1,4\n",
        "Club,Seats\nOak,2\nElm,3\nYew,1\nAsh,4\nOak,2\n",
    ],
)
def test_items_as_people_lay_them_out(items):
    found = read(CHOICES, items).instance.to_dict()["items"]
    assert {item: about["copies"] for item, about in found.items()} == SEATS


def test_an_item_on_rows_that_differ_is_a_question():
    with pytest.raises(InputError, match="duplicate_items"):
        read(CHOICES, "Club,Seats,Team\nOak,2,a\nElm,3,a\nYew,1,a\nAsh,4,a\nOak,2,b\n")


@pytest.mark.parametrize(
    ("header", "on", "off", "seats"),
    [("active", 1, 0, 0), ("Status", "open", "cancelled", 0), ("Findet statt", "ja", "nein", 2)],
)
def test_an_item_that_is_off_has_no_seats_or_a_warning(header, on, off, seats):
    items = f"title,maxsize,{header}\nOak,2,{on}\nElm,2,{on}\nYew,2,{off}\nAsh,2,{on}\n"
    reading = read(CHOICES, items)
    assert reading.instance.to_dict()["items"]["Yew"]["copies"] == seats
    assert header in warnings(reading)


@pytest.mark.parametrize("blank", ["", "-", "unlimited"])
def test_a_blank_limit_is_none(blank):
    items = "title,tutor\nOak,Ng\nElm,Ng\nYew,Roy\nAsh,Roy\n"
    reading = read(CHOICES, items, f"tutor,max\nNg,3\nRoy,{blank}\n")
    assert list(reading.instance.groups) == ["Ng"] and "Roy" in warnings(reading)


def test_three_files_of_numbers_between_spaces():
    files = "1 1 2 3\n2 2 1 3\n3 3 2 1\n4 1 3 2\n", "1 2 1\n2 3 1\n3 1 2\n", "1 3\n2 2\n"
    market = read(*files, layout="choices").instance.to_dict()
    assert market["people"]["3"] == ["3", "2", "1"]
    assert market["items"]["2"] == {"copies": 3, "cost": 1, "group": "1"}


@pytest.mark.parametrize(
    ("row", "items", "warning"),
    [
        ("P{0},Oak,Elm", None, "Nearly everyone has the same list"),
        ("P{0},a{0},b{0}", None, "named only once"),
        ("P{0},a{0},b{0}", "item\na1\nb2\n", "18 of the 20 choices are not in"),
    ],
)
def test_a_market_that_looks_wrong(row, items, warning):
    prefs = "\n".join(["Name,1st,2nd", *map(row.format, range(10))])
    assert warning in warnings(read(prefs, items, unknown_choices=items and "add"))
