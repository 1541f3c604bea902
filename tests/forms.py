"""Synthetic exports: a random market in one layout, among columns that have nothing to do with it.

Several of the languages are in none of the reader's word lists, so that only the cells can tell.
"""

import csv
import io
import random
from typing import NamedTuple

LAYOUTS = ["choices", "ranks", "scores", "worded ranks", "long", "long scores", "ranking"]
TREES = ["Oak", "Elm", "Red Fir", "Érable", "Yew", "Ash", "Larch", "Holly", "Rowan", "Alder"]
ITEMS = [
    TREES,
    [f"P{n:02}" for n in range(1, 11)],
    [f"Room {n}" for n in range(101, 111)],
    ["书法", "围棋", "合唱", "篮球", "陶艺", "摄影", "戏剧", "编程", "茶艺", "舞蹈"],
    [f"{tree} in the far north" for tree in TREES],
]
GIVEN = ["Ida", "Kai", "Lea", "Noor", "Omar", "Pia", "Ravi", "Sol", "Tess", "Uma", "Vik", "Wen"]
FAMILY = ["Berg", "Cruz", "Dahl", "Eze", "Fox", "Gill", "Holm", "Ito"]


class Wording(NamedTuple):
    person: str
    choice: str  # with a place for its number
    question: str
    item: str
    rank: str
    score: str
    others: str  # a header for each of `UNRELATED`


WORDINGS = [
    Wording(
        "Name", "Choice {}", "Rank the clubs", "Club", "Rank", "Score",
        "Age|Class|House no.|Quiz|Bus?|Timestamp|Email|Anything else?|#|Pupil no|Sex|Town|Year|"
        "Spare|Languages|Height|Teacher",
    ),
    Wording(
        "Camper", "Activity {}", "Put these in order", "Session", "Position", "Points",
        "Years old|Cabin|Siblings|Swim test|Vegetarian|Submitted|Contact|Tell us more|Entry|Badge|"
        "M/F|Home|Season|Office use|Allergies|Shoe|Counsellor",
    ),
    Wording(
        "Schüler", "{}. Wunsch", "Reihenfolge", "AG", "Rang", "Punkte",
        "Alter|Klasse|Zug|Test|Hort|Eingang|E-Mail|Sonstiges|Lfd.|Kennung|Geschlecht|Ort|Jahr|Frei|"
        "Sprachen|Größe|Lehrkraft",
    ),
    Wording(
        "Öğrenci", "{}. tercih", "Sıralayınız", "Kulüp", "Sıra", "Puan",
        "Yaş|Şube|Kat|Sınav|Servis|Zaman|Eposta|Görüş|Kayıt|Okul numarası|Cinsiyet|İl|Yıl|Boş|"
        "Diller|Boy|Öğretmen",
    ),
    Wording(
        "Tanuló", "Hely {}", "Sorrend", "Szakkör", "Helyezés", "Pont",
        "Kor|Osztály|Csoport|Teszt|Menza|Időpont|Cím|Megjegyzés|Sorszám|Azonosító|Nem|Város|Év|"
        "Üres|Nyelvek|Magasság|Tanár",
    ),
    Wording(
        "姓名", "第{}志愿", "请排序", "社团", "顺序", "分数",
        "年龄|班级|楼层|测验|住校|提交时间|邮箱|备注|序号|学号|性别|城市|年份|其他|语言|身高|班主任",
    ),
]  # fmt: skip
UNRELATED = [
    lambda rng, _: rng.randint(11, 17),
    lambda rng, _: rng.choice(["7A", "7B", "8A"]),
    lambda rng, _: rng.randint(1, 3),
    lambda rng, _: rng.randint(0, 40) / 2,
    lambda rng, _: rng.choice(["Yes", "No"]),
    lambda rng, a: f"2027-03-{1 + a // 9:02} {9 + a % 9}:{rng.randint(10, 59)}:00",
    lambda _, a: f"p{a}@example.org",
    lambda rng, _: rng.choice(["", "", "", "Thanks!", "With my friend, if I can", "I leave at 4"]),
    lambda _, a: a + 1,
    lambda rng, a: 2027000 + 50 * a + rng.randrange(50),
    lambda rng, _: rng.choice("FM"),
    lambda rng, _: rng.choice(["Leeds", "York", "Hull", "Bath"]),
    lambda *_: 2027,
    lambda *_: "",
    lambda rng, _: ";".join(x for x in ["Urdu", "Thai", "Zulu"] if rng.random() < 0.5),
    lambda rng, _: rng.randint(135, 190),
    lambda rng, _: rng.choice(["Ms Park", "Mr Quinn", "Dr Roy"]),
]


class Form(NamedTuple):
    text: str
    items: str | None
    options: dict
    lists: dict


def draw(layout, seed):
    rng = random.Random(f"{layout} {seed}")
    wording = rng.choice(WORDINGS)
    items = rng.sample(rng.choice(ITEMS), rng.randint(3, 10))
    lists = _market(rng, items)
    header, rows = _table(rng, layout, wording, items, lists)
    person = {name: a for a, name in enumerate(lists)}
    owners = [row[0] for row in rows]
    unrelated = list(zip(wording.others.split("|"), UNRELATED, strict=True))
    for title, cell in rng.sample(unrelated, rng.randint(0, 5)):
        cells = {name: cell(rng, a) for name, a in person.items()}
        at = rng.choice([0, 1, len(header), rng.randint(0, len(header))])
        header.insert(at, title)
        for owner, row in zip(owners, rows, strict=True):
            row.insert(at, cells[owner])
    rows += rng.sample(rows, rng.choice([0, 0, 1, 2]))
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",,;\t")).writerows([header, *rows])
    table = "Item,Seats\n" + "".join(f"{item},2\n" for item in items)
    options = {"values": "score"} if "scores" in layout else {}
    return Form(text.getvalue(), rng.choice([table, None]), options, lists)


def _market(rng, items):
    names = rng.sample([f"{a} {b}" for a in GIVEN for b in FAMILY], rng.choice([5, 8, 15, 40]))
    longest = rng.randint(2, min(len(items), 5))
    shortest = rng.choice([longest, longest, 1])
    return {
        name: rng.sample(items, longest if name in names[:2] else rng.randint(shortest, longest))
        for name in names
    }


def _table(rng, layout, wording, items, lists):
    longest = max(map(len, lists.values()))
    grade = (lambda k: 2 * (5 - k)) if "scores" in layout else (lambda k: k + 1)
    if layout.startswith("long"):
        rows = [[a, x, grade(k)] for a, own in lists.items() for k, x in enumerate(own)]
        rows = rng.choice([rows, rng.sample(rows, len(rows))])
        last = wording.score if "scores" in layout else wording.rank
        if rng.random() < 0.3:
            return [wording.person, last, wording.item], [[a, k, x] for a, x, k in rows]
        return [wording.person, wording.item, last], rows
    if layout == "choices":
        header = [wording.choice.format(k + 1) for k in range(longest)]
        cells = [own + [""] * (longest - len(own)) for own in lists.values()]
    elif layout == "ranking":
        header, mark = [wording.question], rng.choice([";", ", ", " > "])
        cells = [[mark.join(own)] for own in lists.values()]
    else:
        pattern = rng.choice(["{1}", "{1}", "{0} [{1}]", "{0} - {1}"])
        header = [pattern.format(wording.question, item) for item in items]
        if layout == "worded ranks":
            grade = [
                "1st choice",
                "2nd choice",
                "3rd choice",
                "4th choice",
                "5th choice",
            ].__getitem__
        cells = [[grade(own.index(x)) if x in own else "" for x in items] for own in lists.values()]
    return [wording.person, *header], [[a, *row] for a, row in zip(lists, cells, strict=True)]
