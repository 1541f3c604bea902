"""What a reading tells besides the market: an example, previews, and who people are."""

import pytest
from uploads import answers, read, said

from popmatch.errors import InputError
from popmatch.io.read.options import ReadOptions
from popmatch.io.read.problems import Log
from popmatch.io.read.reading import load
from popmatch.io.read.sources import Upload

FORM = (
    "ID,Student number,First name,Surname,Email,Year,1st,2nd,Last time\n"
    "1,007,Ida,BERG,Ida@example.org,Senior,Oak,,Yew\n"
    "2,012,Jon,Ng,jon@example.org,,Elm,Oak,Oak\n"
)
ITEMS = "Title,Seats,Min,Must run,Rooms\nOak,2,1,yes,5\nElm,3,2,,6\nYew,1,0,No,7\n"


def test_the_headline_shows_one_list_as_it_was_understood():
    reading = read("Name,Oak,Elm,Yew\nIda,,,1\nJon,2,1,2\n", values="rank")
    assert (reading.example.person, reading.example.tiers) == ("Jon", [["Elm"], ["Oak", "Yew"]])
    assert reading.headline.endswith("For example, Jon chose: 1st Elm; 2nd Oak or Yew.")


def test_a_preview_shows_the_first_rows_and_each_role():
    previews = read(FORM, ITEMS).previews
    assert previews["prefs"].rows[1][:3] == ("2", "012", "Jon")
    assert [c.role for c in previews["prefs"].columns][2:8] == [
        *("name", "name", "ignored", "ignored", "choice", "choice")
    ]
    roles = [c.role for c in previews["items"].columns]
    assert roles == ["name", "copies", "minimum", "must_run", "ignored"]


@pytest.mark.parametrize(
    ("table", "column", "role"),
    [
        ("prefs", 8, "choice"),
        ("prefs", 4, "name"),
        ("prefs", 6, "ignored"),
        ("items", 4, "copies"),
        ("items", 1, "cost"),
        ("items", 2, "ignored"),
    ],
)
def test_a_column_takes_the_role_that_its_settings_promise(table, column, role):
    settings = read(FORM, ITEMS).previews[table].columns[column].recasts[role]
    recast = read(FORM, ITEMS, copies=1, **settings)
    assert recast.previews[table].columns[column].role == role


def read_groups(table, **options):
    tables = {
        "items": Upload("items.csv", b"Title,Seats,Tutor\nOak,2,Kay\nElm,3,Lee\nYew,1,Lee\n"),
        "groups": Upload("groups.csv", table),
    }
    return load(Upload("form.csv", FORM.encode()), options=ReadOptions(**options), **tables)


def limits(reading):
    return [group["limit"] for group in reading.instance.to_dict()["groups"].values()]


def test_another_column_of_the_groups_can_be_the_limit():
    table = b"Tutor,Limit,This year\nKay,2,1\nLee,4,3\n"
    reading = read_groups(table)
    settings = reading.previews["groups"].columns[2].recasts["limit"]
    recast = read_groups(table, **settings)
    assert (limits(reading), limits(recast)) == ([2, 4], [1, 3])
    assert [c.role for c in recast.previews["groups"].columns] == ["name", "ignored", "limit"]


@pytest.mark.parametrize("header", [b"Tutor,Limit,Capacity", b"Tutor,Autumn,Spring"])
def test_a_doubt_about_the_column_of_limits_has_answers(header):
    table = header + b"\nKay,2,1\nLee,4,3\n"
    with pytest.raises(InputError) as caught:
        read_groups(table)
    [finding] = caught.value.findings
    assert [limits(read_groups(table, **x.settings)) for x in finding.remedies] == [[2, 4], [1, 3]]


def test_a_table_that_cannot_be_read_still_has_a_preview():
    with pytest.raises(InputError):
        load(
            Upload("a.csv", b"Name,Age\nIda,3\nIda,x,y\n,,,z"),
            options=ReadOptions(),
            log=(log := Log()),
        )
    assert log.previews["prefs"].columns[0].header == "Name"


def test_people_keep_their_name_id_and_email_as_they_came():
    assert read(FORM, name_column="Email").contacts == {
        "name": {"Ida@example.org": "Ida BERG", "jon@example.org": "Jon Ng"},
        "id": {"Ida@example.org": "007", "jon@example.org": "012"},
        "email": {"Ida@example.org": "Ida@example.org", "jon@example.org": "jon@example.org"},
    }


def test_any_column_can_be_had_by_person():
    assert read(FORM).answers.registers[0].cells("year", "name_column", Log()) == {
        "Ida BERG": "Senior",
        "Jon Ng": "",
    }


def test_the_rows_of_one_person_must_agree_on_such_a_column():
    text = "Name,Year,Item,Rank\nIda,,Oak,1\nIda,A,Elm,2\nJon,B,Oak,1\nJon,C,Elm,2\n"
    assert read(text).answers.registers[0].cells("Year", "name_column", log := Log())["Ida"] == "A"
    assert 'row 5, column "Year": "Jon" has something else here than on row 4' in str(
        log.problems[0]
    )


def resubmitted(later, earlier, other=None):
    return f'Sent,Name,1st\n"{later}",Ida,Oak\n"{earlier}",Ida,Elm\n"{other or later}",Jon,Yew\n'


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2027-03-10 09:00:00", "2027-03-09 21:00:00"),
        ("2027-03-09T09:00:00Z", "2027-03-09T10:00:00+02:00"),
        ("2027-03-09 09:00:00 -0500", "2027-03-09 10:00:00 UTC"),
        ("2027/03/09 1:05:00 PM GMT+1", "2027/03/09 11:05:00 AM GMT+1"),
        ("2027/03/09 1:05:00 a. m. GMT-5", "2027/03/09 12:05:00 a. m. GMT-5"),
        ("2027/03/09 1:05:00 午後 GMT+9", "2027/03/09 9:05:00 午前 GMT+9"),
        ("2027. 3. 9 오후 1:05:00", "2027. 3. 9 오전 9:05:00"),
        ("4/1/27 9:00:00", "3/31/27 10:00:00"),
        ("01.04.2027 09:00", "31.03.2027 10:00"),
        ("3/5/2027 10:00:00", "3/5/2027 9:00:00"),
        ("9.3.2027 klo 10.00.00", "9.3.2027 klo 9.00.00"),
        ("Apr 1, 2027", "Mar 31, 2027"),
        ("Thursday, 1 April 2027, 9:00 AM", "Wednesday, 31 March 2027, 9:00 PM"),
        ("mardi 2 février 2027 09:00", "31 janv. 2027 10:00"),
        ("10月1日 9:20", "9月30日 10:20"),
    ],
)
def test_the_latest_row_is_kept_wherever_it_stands(later, earlier):
    people = read(resubmitted(later, earlier), duplicates="latest").instance.to_dict()["people"]
    assert people["Ida"] == ["Oak"]


def test_day_against_month_is_a_question_unless_another_row_tells():
    def kept(text, **options):
        return read(text, duplicates="latest", **options).instance.to_dict()["people"]["Ida"]

    text = resubmitted("3/5/2027 9:00", "5/3/2027 9:00")
    with pytest.raises(InputError, match="if the day comes first") as caught:
        kept(text)
    assert [kept(text, **way.settings) for way in answers(caught.value)] == [["Oak"], ["Elm"]]
    assert kept(resubmitted("3/5/2027 9:00", "5/3/2027 9:00", "5/13/2027 9:00")) == ["Elm"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,1st\nIda,Oak\nIda,Elm\n", "no column holds a date"),
        (resubmitted("2027-03-09 09:00", "soon"), 'row 3, column "Sent": "soon" is not a date'),
    ],
)
def test_the_latest_row_is_never_guessed(text, message):
    with pytest.raises(InputError, match=message):
        read(text, duplicates="latest")


def test_rows_sent_at_one_time_are_pointed_out():
    reading = read(resubmitted("2027-03-09", "2027-03-09"), duplicates="latest")
    assert "rows 2 and 3: these have the same time" in said(reading.warnings[0])
