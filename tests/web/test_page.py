"""The page in Chromium, from the export to the letters."""

import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest
from oracle import shared

import popmatch as pm
from popmatch.web.app import TOO_LARGE, UPLOAD_BYTES

expect = pytest.importorskip("playwright.sync_api").expect

EXAMPLES = Path(__file__).parents[2] / "examples"
CHOICES, ITEMS, GROUPS = sorted((EXAMPLES / "projects").iterdir())
UNLABELLED = "(all) => all.filter((x) => !x.labels.length && !x.ariaLabel).length"
OVERFLOWS = "document.documentElement.scrollWidth > innerWidth"


def upload(page, name, data):
    page.get_by_label("Choose files").set_input_files(
        {"name": name, "mimeType": "", "buffer": data}
    )


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def go_to(page, tab):
    page.get_by_role("tab", name=tab).click()


def allocate(page):
    page.locator("#allocate").click()


def headline(page):
    return page.locator("#outcome:not([inert]) #result .headline")


def open_example(page, name):
    press(page, name)
    expect(page.locator("#ready")).to_contain_text("Ready to allocate")


def download(page, name, folder):
    with page.expect_download() as begun:
        press(page, name)
    path = folder / begun.value.suggested_filename
    begun.value.save_as(path)
    return path


def rows(path, sheet=0):
    book = openpyxl.load_workbook(path)
    return list((book.worksheets[0] if sheet == 0 else book[sheet]).iter_rows(values_only=True))


def assignment(page, folder):
    return {row[0]: row[1] for row in rows(download(page, "Download Workbook", folder))[1:]}


def test_the_whole_story(page, new_tab, tmp_path):
    # An export, whose fourth choice is to be left out.
    page.get_by_label("Choose files").set_input_files([GROUPS, CHOICES, ITEMS])
    expect(page.locator("#ready")).to_contain_text("60 people, 14 items with 67 seats, 7 groups")
    expect(page.locator("#ready")).to_contain_text("; 4th ")
    page.get_by_label("Role of Fourth choice").select_option("ignored")
    expect(page.locator("#ready")).not_to_contain_text("; 4th ")
    expect(page.locator("#ready")).to_contain_text("; 3rd ")

    # A rule.
    go_to(page, "Rules")
    ban = page.get_by_role("form", name="Add a ban")
    ban.get_by_label("Person").fill("finn galvin")
    ban.get_by_label("must not get").fill("Game engine")
    press(page, "Add ban")
    expect(page.locator("#ban-rules")).to_contain_text("Finn Galvin must not get Game engine")

    # Allocate, and a choice.
    allocate(page)
    expect(page.locator(".way h3")).to_contain_text(["Place the most", "Add seats", "Draw lots"])
    expect(page.locator(".way.recommended")).to_have_count(1)
    press(page, "Choose: Add seats")
    expect(headline(page)).to_have_text("All 60 people have a place.")
    published = assignment(page, tmp_path)
    assert published["Finn Galvin"] != "Game engine"
    [_, (edit,)] = rows(tmp_path / "result.xlsx", "Edits")
    assert edit == "Bans of Finn Galvin: none → Game engine"

    # Publish.
    press(page, "Publish")
    assert len(rows(download(page, "Sheet to mail from", tmp_path))) == 61
    header, *public = rows(download(page, "Public list", tmp_path))
    assert len(public) == 60 and not {"rank", "reason", "why"} & set(header)

    # A reload keeps it all.
    page.reload()
    expect(page.locator("#since")).to_contain_text("Last published on")
    assert assignment(page, tmp_path) == published

    # Someone drops out of the most wanted project. Only the changes show, and nobody loses.
    leaver = next(a for a, b in published.items() if b == "Virtual reality lab")
    press(page, "Someone dropped out")
    page.get_by_role("dialog").get_by_label("Name").fill(leaver)
    page.keyboard.press("Enter")
    expect(headline(page)).to_contain_text("moved")
    after = assignment(page, tmp_path)
    moved = [person for person in after if after[person] != published[person]]
    expect(page.locator("#panel-changes tbody td:first-child")).to_have_text(moved)
    expect(page.locator("#panel-who")).to_be_hidden()
    lists = pm.read(CHOICES).to_dict()["people"]
    assert leaver not in after
    assert all(lists[a].index(after[a]) < lists[a].index(published[a]) for a in moved)
    changes, verdict = headline(page).inner_text(), page.locator(".verdict > p").nth(1).inner_text()
    press(page, "Publish the new list")
    letters = rows(download(page, "Sheet to mail from", tmp_path))
    assert [row[0] for row in rows(download(page, "Only those who", tmp_path))[1:]] == moved

    # Save, and open again: in another tab, and in Python.
    saved = download(page, "Save project", tmp_path)
    other = new_tab()
    other.get_by_label("Choose files").set_input_files(saved)
    expect(headline(other)).to_have_text(changes)
    expect(other.locator(".verdict")).to_contain_text(verdict)
    assert assignment(other, tmp_path) == after
    assert rows(download(other, "Sheet to mail from", tmp_path)) == letters
    market = pm.read(saved)
    assert (
        market.to_dict()["exclusions"] == {"Finn Galvin": ["Game engine"]}
        or leaver == "Finn Galvin"
    )
    assert pm.check(market, after).placed == 59


def test_the_keyboard_is_enough(page, tmp_path):
    def tab_to(name, key="Tab"):
        for _ in range(80):
            page.keyboard.press(key)
            focused = "document.activeElement.matches('button') && document.activeElement.innerText"
            if name in (page.evaluate(focused) or ""):
                return page.keyboard.press("Enter")
        pytest.fail(f"{key} never reaches {name}")

    expect(page.get_by_label("Choose files")).to_be_attached()
    expect(page.locator(".welcome")).to_be_visible()
    tab_to("Rooms in a house")
    expect(page.locator(".question button").first).to_be_focused()
    tab_to("as ratings")
    expect(page.locator("#ready h2")).to_be_focused()
    tab_to("Allocate", "Shift+Tab")
    expect(headline(page)).to_be_focused()
    market = pm.read(EXAMPLES / "rooms" / "ratings.csv", values="score")
    assert pm.check(market, assignment(page, tmp_path)).popular
    tab_to("Who has what")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#panel-lists")).to_be_visible()
    tab_to("Publish", "Shift+Tab")
    expect(page.get_by_role("heading", name="Published", exact=True)).to_be_focused()
    assert page.locator("input, select, textarea").evaluate_all(UNLABELLED) == 0


def test_rows_are_added_changed_and_removed_and_outlive_a_bad_file(page, tmp_path):
    open_example(page, "A book club")
    go_to(page, "Items")
    page.get_by_label("New item").fill("Kim")
    press(page, "Add item")
    page.get_by_label("Seats of Kim", exact=True).fill("4")
    press(page, "Remove Dracula")
    price = page.get_by_label("Price of Emma", exact=True)
    price.fill("dear")
    price.press("Enter")
    expect(page.locator("#problem")).to_contain_text('Price of Emma is the text "dear"')
    expect(page.get_by_label("Price of Middlemarch", exact=True)).to_be_focused()
    price.fill("3.25")

    go_to(page, "People")
    press(page, "Remove Ada")
    expect(page.get_by_role("button", name="Put back Ada")).to_be_focused()
    press(page, "Add a person")
    page.get_by_role("dialog").get_by_label("Name").fill("Zed")
    page.get_by_label("Choice 1", exact=True).select_option("Kim")
    page.get_by_label("Choice 2", exact=True).select_option("Emma")
    page.get_by_label("Choice 2 is as good").check()
    page.get_by_role("button", name="Add", exact=True).click()

    go_to(page, "Files")
    books = (EXAMPLES / "books" / "books.csv").read_bytes()
    upload(page, "books.csv", books.replace(b"Emma,3", b"Emma,-3"))
    expect(page.locator("#problem")).to_contain_text("-3")
    upload(page, "books.csv", books)
    expect(page.locator("#edit-count")).to_have_text("7")
    edited = pm.read(download(page, "Save project", tmp_path)).to_dict()
    items, people = edited["items"], edited["people"]
    assert [items[name]["copies"] for name in ("Kim", "Dracula")] == [4, 0]
    assert items["Emma"]["cost"] == 3.25
    assert "Ada" not in people and sorted(people["Zed"][0]) == ["Emma", "Kim"]

    go_to(page, "Your edits")
    press(page, "Undo all edits")
    expect(page.locator("#edits")).to_contain_text("nothing yet")
    expect(page.get_by_label("Price of Emma", exact=True)).to_have_value("7.99")


def test_work_is_never_discarded_without_a_word(page, new_tab):
    open_example(page, "A book club")
    go_to(page, "Items")
    page.get_by_label("Seats of Emma", exact=True).fill("9")
    press(page, "Start again")
    page.keyboard.press("Escape")

    go_to(page, "Files")
    newer = json.dumps({"popmatch": "project", "format": 99}).encode()
    for data, cause in (newer, "a newer popmatch"), (newer[:20], "damaged"):
        upload(page, "old.popmatch", data)
        expect(page.locator("#problem")).to_contain_text(cause)
    page.route("**/jobs", lambda route: route.abort())
    allocate(page)
    expect(page.locator("#problem")).to_contain_text("does not answer")
    page.close()

    page = new_tab()
    press(page, "Carry on with choices.csv")
    expect(page.get_by_label("Seats of Emma", exact=True)).to_have_value("9")
    press(page, "clear what this browser keeps")
    page.get_by_role("button", name="Delete", exact=True).click()
    expect(page.locator(".welcome")).to_be_visible()
    page.reload()
    expect(page.locator(".welcome")).to_be_visible()
    expect(page.locator("#kept")).to_be_hidden()


def test_a_large_result_comes_back_from_a_profile_on_disk(chromium, server, tmp_path):
    with chromium.persistent(tmp_path / "profile") as window:
        page = window.new_page()
        page.goto(server.url)
        open_example(page, "A book club")
        upload(page, "books.csv", (EXAMPLES / "books" / "books.csv").read_bytes() + b"\n" * 500_000)
        allocate(page)
        press(page, "Publish")
        expect(page.locator("#spinner")).to_be_hidden()
        for _ in range(3):
            page.reload()
            expect(page.get_by_role("button", name="Download Public list")).to_be_visible()


def test_a_column_of_words_becomes_the_priorities(page):
    upload(
        page, "c.csv", b"Name,Year,First choice\nAnn,Junior,Art\nBo,Senior,Art\nCy,Junior,Band\n"
    )
    expect(page.locator("#ready")).to_contain_text('no part in who gets what: "Year"')
    page.get_by_label("Role of Year").select_option("priority (higher counts more)")
    expect(page.locator("#problem")).to_contain_text("“Junior=2” in the box under Rules")
    press(page, "Go to Rules")
    page.get_by_label("If that column holds words").fill("Senior=3\nJunior=1")
    allocate(page)
    expect(page.locator(".verdict")).to_contain_text("Left without a place: Ann.")
    expect(page.locator("#priority-rules")).to_contain_text("Bo counts 3 times")


def test_a_table_of_person_and_item_is_a_question(page):
    open_example(page, "A book club")
    upload(page, "list.csv", b"Name,Must not do\nAda,Jane Eyre\nBruno,Emma\n")
    page.locator(".question").get_by_role("button", name=re.compile("ban", re.I)).click()
    expect(page.locator("#ban-rules")).to_contain_text("Ada must not get Jane Eyre")
    expect(page.get_by_label("What list.csv holds")).to_have_value("exclude")
    page.get_by_label("What list.csv holds").select_option("pins")
    expect(page.locator("#fixed-rules")).to_contain_text("Ada gets Jane Eyre")
    allocate(page)
    expect(page.locator(".verdict")).to_contain_text("holds given the fixed places")


def test_the_templates_make_a_market(page, tmp_path):
    for name in "choices", "items":
        with page.expect_download() as begun:
            page.get_by_role("link", name=f"template for the {name}").click()
        begun.value.save_as(tmp_path / f"{name}.csv")
    page.get_by_label("Choose files").set_input_files(sorted(tmp_path.iterdir()))
    allocate(page)
    expect(headline(page)).to_have_text("All 3 people have a place.")
    expect(page.locator(".warnings")).to_have_count(0)


def test_stop_keeps_the_best_so_far_while_another_tab_works(new_tab, hard_market, tmp_path):
    page = new_tab()
    upload(page, "market.json", hard_market)
    go_to(page, "More tools")
    page.get_by_label("Time limit").fill("3600")
    page.locator("[data-task=closest]").click()
    expect(page.locator("#progress")).to_have_text(re.compile(r"Best so far: \d"))

    other = new_tab()
    open_example(other, "A book club")

    press(page, "Stop")
    expect(page.locator("#status")).to_contain_text("Stopped")
    market = pm.Instance.from_dict(json.loads(hard_market))
    margin = pm.check(market, assignment(page, tmp_path)).margin
    expect(page.locator(".verdict")).to_contain_text(f"by {margin:,} votes, the fewest that the")


def test_a_name_full_of_markup_stays_a_name(page, tmp_path):
    person, item = "</script><img src=x onerror=alert(1)>", "'><blink>$x_{$ &amp;\""
    with (tmp_path / "c.csv").open("w", newline="") as file:
        header = ["Name", "First choice", "Second choice", "Third choice"]
        csv.writer(file).writerows([header, *([f"{person}{n}", item, "E", "U"] for n in range(3))])
    upload(page, "<blink>.csv", (tmp_path / "c.csv").read_bytes())
    expect(page.locator("#files")).to_contain_text("<blink>.csv")
    go_to(page, "Items")
    page.get_by_label(f"Seats of {item}", exact=True).fill("3")
    go_to(page, "Rules")
    fixed = page.get_by_role("form", name="Add a fixed place")
    fixed.get_by_label("Person").fill(f"{person}0")
    fixed.get_by_label("must get").fill(item)
    press(page, "Add fixed place")
    allocate(page)
    assert assignment(page, tmp_path) == {f"{person}{n}": item for n in range(3)}
    expect(page.locator("main img, blink")).to_have_count(0)
    page.goto(download(page, "Download Report", tmp_path).as_uri())
    expect(page.locator("svg text", has_text=item)).to_have_count(1)
    expect(page.locator("img, blink")).to_have_count(0)
    page.get_by_label("Search people").fill("ALERT(1)>2")
    expect(page.get_by_role("group", name="People").locator("tbody tr:visible")).to_have_count(1)


def test_a_dropped_file_is_read_and_too_large_a_one_is_never_sent(page):
    def drop(name, content):
        files = page.evaluate_handle(
            f"() => {{ const d = new DataTransfer(); d.items.add(new File([{content}], '{name}'));"
            "return d; }"
        )
        page.dispatch_event("body", "drop", {"dataTransfer": files})

    expect(page.locator(".welcome")).to_be_visible()
    drop("c.csv", r"'Name,First choice\nAnn,Dune\n'")
    expect(page.locator("#ready")).to_contain_text("Ann chose: 1st Dune")
    sent = []
    page.on("request", lambda request: sent.append(request.url))
    drop("vast.csv", f"new Uint8Array({UPLOAD_BYTES})")
    expect(page.locator("#problem")).to_have_text(TOO_LARGE)
    expect(page.locator("#files li")).to_have_count(1)
    assert not sent
    press(page, "Remove c.csv")
    press(page, "Discard it")
    expect(page.get_by_role("button", name="A book club")).to_be_visible()


def test_cardiff_fits_a_phone_and_prints_in_full(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_label("Choose files").set_input_files(sorted(shared("data/cardiff").glob("*.csv")))
    expect(page.locator("#ready")).to_contain_text("100 people")
    for tab in page.get_by_role("tab").all():
        tab.click()
        assert not page.evaluate(OVERFLOWS)
    allocate(page)
    expect(page.locator("#ways .headline")).to_be_in_viewport()
    press(page, "A budget of 5 places 96 people")
    expect(headline(page)).to_have_text("96 of 100 people have a place.")
    assert not page.evaluate(OVERFLOWS)
    page.goto(download(page, "Download Report", tmp_path).as_uri())
    assert not page.evaluate(OVERFLOWS)
    page.emulate_media(media="print")
    clipped = "(all) => all.some((box) => box.scrollHeight > box.clientHeight + 1)"
    assert not page.locator(".scroll").evaluate_all(clipped)


def test_late_files_of_one_name_add_up_and_whoever_they_hold_can_drop_out(page):
    header = b"Name,First choice\n"
    upload(page, "choices.csv", header + b"Ann,Art\nBo,Band\n")
    allocate(page)
    press(page, "Publish")
    press(page, "A late answer")
    page.get_by_role("dialog").get_by_label("Name").fill("Cy")
    press(page, "Add, and show the changes")
    expect(page.locator("#counts")).to_contain_text("3 people")
    for row, kept_as in (b"Cy,Art\n", "late.csv"), (b"Di,Band\n", "late (2).csv"):
        press(page, "A late answer")
        page.get_by_label("Or add a file of late answers").set_input_files(
            {"name": "late.csv", "mimeType": "", "buffer": header + row}
        )
        expect(page.locator("#files")).to_contain_text(kept_as)
    expect(page.locator("#counts")).to_contain_text("4 people")
    press(page, "Someone dropped out")
    page.get_by_role("dialog").get_by_label("Name").fill("Cy")
    page.keyboard.press("Enter")
    expect(page.locator("#counts")).to_contain_text("3 people")
