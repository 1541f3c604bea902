"""Reading the allocation that was published."""

import pytest
from uploads import read, said

import popmatch as pm
from popmatch.api import write
from popmatch.errors import InputError
from popmatch.io.read.assignment import read_previous
from popmatch.io.read.sources import Upload

FORM = "Name,Email,1st,2nd\nIda Berg,i@x.org,Oak,\nJon Ng,j@x.org,Oak,Elm\nKai Roy,k@x.org,Oak,\n"
READING = read(FORM, "item,copies\nOak,1\nElm,1\nYew,1\n")


def previous(text, reading=READING):
    file = text if isinstance(text, Upload) else Upload("old.csv", text.encode())
    return read_previous(file, reading.instance, contacts=lambda: reading.contacts)


@pytest.mark.parametrize(
    "ask",
    [
        lambda market: pm.solve(market, fill=True),
        pm.closest,
        lambda market: pm.augment(market, perfect=True),
        lambda market: pm.lottery(market, seed=1),
    ],
)
def test_whatever_was_written_reads_back_with_its_spare_seats(ask):
    result = ask(READING.instance)
    files = {name: write.data_bytes(result, name) for name in ("a.csv", "a.xlsx", "a.json")}
    files["letters.xlsx"] = write.letters_bytes(result, READING, "letters.xlsx")
    files["list.csv"] = write.public_list_bytes(result, READING, "list.csv")
    for name, data in files.items():
        assert previous(Upload(name, data)) == dict(result.assignment), name


@pytest.mark.parametrize(
    "ask", [pm.lottery, pm.compare, pm.alternatives], ids=lambda ask: ask.__name__
)
def test_a_result_with_no_one_allocation_is_refused(ask):
    result = ask(READING.instance)
    for name in ("a.csv", "a.xlsx", "a.json"):
        with pytest.raises(InputError):
            previous(Upload(name, write.data_bytes(result, name)))


@pytest.mark.parametrize(
    "table",
    [
        "Student,Class,Project\nida berg,7a,OAK\nJon Ng,7b,Elm\nKai Roy,7a,unplaced\n",
        "Email;Allocated\ni@x.org;Oak\nj@x.org;Elm\nk@x.org;\n",
        'Final list,\nProject,Name\nOak,"Berg, Ida"\nElm,"Ng, Jon"\n-,"Roy, Kai"\n',
        "Name,1st,Assigned\nIda Berg,Oak,Oak\nJon Ng,Oak,Elm\nKai Roy,Oak,\n",
    ],
)
def test_an_edited_table(table):
    assert previous(table) == {"Ida Berg": "Oak", "Jon Ng": "Elm", "Kai Roy": None}


def test_people_and_items_that_have_gone_keep_their_names():
    found = previous("person,item\nIda Berg,Ash\nLee Wu,Oak\nJon Ng,Elm\n")
    assert found == {"Ida Berg": "Ash", "Lee Wu": "Oak", "Jon Ng": "Elm"}


def test_what_seems_to_have_gone_may_be_a_slip():
    with pytest.warns(pm.InputWarning, match='row 2: "Ida Burg".*Did you mean "Ida Berg"'):
        previous("person,item\nIda Burg,Oak\nJon Ng,Elm\n")


def test_a_result_from_another_market_is_refused():
    with pytest.raises(InputError, match=r'old\.csv: none of its people, such as "Lee"'):
        previous("person,item\nLee,Oak\nMo,Elm\n")


def test_a_name_that_fits_two_people_is_refused():
    twins = read("Name,1st\nIda,Oak\nIda,Elm\nJon,Oak\n", duplicates="separate")
    with pytest.raises(InputError) as caught:
        previous("person,item\nIda,Oak\nJon,\n", twins)
    assert 'row 2: "Ida" could be' in said(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "Oak,Elm,Yew\nIda Berg,Jon Ng,\nKai Roy,,\n",
        "Spring list\n\nOak,Elm\n2,1\nIda Berg,Jon Ng\nKai Roy,\n",
        "Oak,Ida Berg,Kai Roy\nElm,Jon Ng\n",
        'Tree,Seats,Pupils\nOak,2,"Ida Berg, Kai Roy"\nElm,1,"Ng, Jon"\n',
        "Tree,Pupil 1,Pupil 2\nOak,Ida Berg,Kai Roy\nElm,Jon Ng,\n",
        "Tree,Pupil,Partner\nOak,Ida Berg,Jon Ng\nElm,Jon Ng,Ida Berg\nOak,Kai Roy,\n",
        "Name,Oak,Elm,Yew\nIda Berg,1,0,0\nJon Ng,0,1,0\nKai Roy,x,,\n",
        "Name,First choice,Final\nIda Berg,Oak,Oak\nJon Ng,Oak,Elm\nKai Roy,Oak,Oak\n",
        "person,item\nIda Berg,Oak\nJon Ng,Elm\nKai Roy,Oak\nTotal,3\n",
        "Name,Tree\nIda Berg,Oak\nJon Ng,Elm\nKai Roy,Oak\nTotal placed,3 of 3\n",
    ],
)
def test_a_list_that_was_laid_out_for_the_notice_board(text):
    assert previous(text) == {"Ida Berg": "Oak", "Jon Ng": "Elm", "Kai Roy": "Oak"}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("person,item,Moved to\nIda Berg,Oak,\nJon Ng,Oak,Elm\n", 'and not from "Moved to"'),
        ("Tree,Name\nOak,Ida Berg\n,Kai Roy\nElm,Jon Ng\n", "row 3: no item, so read as unplaced"),
        ("person,item,Now\nIda Berg,Oak,\nJon Ng,Elm,cancelled\n", "row 3: marked cancelled"),
        ("person,item\nIda Berg,Oak (agreed)\n", 'Did you mean "Oak"'),
    ],
)
def test_an_edit_that_was_not_followed_is_named(text, warning):
    with pytest.warns(pm.InputWarning, match=warning):
        previous(text)
