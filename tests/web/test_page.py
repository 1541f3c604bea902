"""The page in Chromium, from upload to download."""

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


def upload(page, name, data):
    page.get_by_label("Choose files").set_input_files(
        {"name": name, "mimeType": "", "buffer": data}
    )


def press(page, name):
    page.get_by_role("button", name=name).last.click()


def verdict(page):
    return page.locator("#result:not(.stale) .headline")


def download(page, name, folder):
    with page.expect_download() as begun:
        page.get_by_role("link", name=name).click()
    path = folder / begun.value.suggested_filename
    begun.value.save_as(path)
    return path


def assignment(page, folder):
    sheet = openpyxl.load_workbook(download(page, "Workbook", folder))["Assignment"]
    return {row[0]: row[1] for row in sheet.iter_rows(min_row=2, values_only=True)}


def test_from_upload_through_the_cheapest_fix_to_both_downloads(page, tmp_path):
    choices, items, groups = sorted((EXAMPLES / "projects").iterdir())
    page.get_by_label("Choose files").set_input_files([groups, choices, items])
    expect(verdict(page)).to_contain_text("No popular matching exists")
    expect(page.locator("#reading")).to_contain_text("Read 60 people from choices.csv")
    expect(page.locator(".obstruction")).to_contain_text("9 people")

    press(page, "Cheapest fix")
    bought = pm.augment(pm.read(choices, items=items, groups=groups))
    expect(verdict(page)).to_have_text(bought.presenter.summary().verdict)
    assert assignment(page, tmp_path) == bought.assignment

    page.goto(download(page, "Report", tmp_path).as_uri())
    expect(page.locator("h1")).to_have_text(bought.presenter.summary().verdict)
    page.get_by_label("Search people").fill("brandt ZOE")
    rows = page.get_by_role("group", name="People").locator("tbody tr:visible")
    expect(rows).to_have_text([re.compile(re.escape(bought.explain("Zoë Brandt")))])
    page.get_by_label("Search people").fill("")
    expect(rows).to_have_count(60)
    expect(page.locator("output").first).to_have_text("60 rows")


def test_an_ambiguity_is_a_question_and_the_keyboard_is_enough(page, tmp_path):
    def tab_to(name):
        for _ in range(60):
            page.keyboard.press("Tab")
            if name in page.evaluate("document.activeElement.textContent"):
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab never reaches {name}")

    tab_to("Rooms in a house")
    expect(page.get_by_role("button", name="1 is best")).to_be_focused()
    tab_to("highest is best")
    expect(verdict(page)).to_be_focused()
    market = pm.read(EXAMPLES / "rooms" / "ratings.csv", values="score")
    assert assignment(page, tmp_path) == pm.solve(market).assignment
    unlabelled = "(all) => all.filter((x) => !x.labels.length && !x.ariaLabel).length"
    assert page.locator("input, select, textarea").evaluate_all(unlabelled) == 0


def test_edits_are_solved_and_outlive_a_bad_figure_and_a_bad_file(page, tmp_path):
    press(page, "A book club")
    expect(verdict(page)).to_contain_text("14 of 14 people placed")
    original = verdict(page).text_content()
    seats, price = page.get_by_label("Seats of Dracula"), page.get_by_label("Price of Emma")
    seats.fill("0")
    expect(page.get_by_role("link", name="Report")).to_be_hidden()  # it is out of date
    price.fill("dear")
    price.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text('Price of Emma is the text "dear"')
    expect(price).to_be_focused()
    price.fill("3.25")

    bad = tmp_path / "books.csv"
    bad.write_bytes((EXAMPLES / "books" / "books.csv").read_bytes().replace(b"Emma,3", b"Emma,-3"))
    with pytest.raises(pm.InputError) as refusal:
        pm.read(EXAMPLES / "books" / "choices.csv", items=bad)
    page.get_by_label("Choose files").set_input_files(bad)
    expect(page.get_by_role("alert")).to_have_text(str(refusal.value))
    expect(price).to_have_value("3.25")

    page.get_by_label("Choose files").set_input_files(EXAMPLES / "books" / "books.csv")
    edited = pm.read(download(page, "Edited market", tmp_path))
    items = edited.to_dict()["items"]
    assert (items["Dracula"]["copies"], items["Emma"]["cost"]) == (0, 3.25)
    expect(verdict(page)).to_have_text(pm.solve(edited).presenter.summary().verdict)
    assert verdict(page).text_content() != original
    press(page, "Undo changes")
    expect(verdict(page)).to_have_text(original)
    expect(seats).to_have_value("2")


def test_stop_keeps_the_best_so_far_while_another_tab_works(new_tab, hard_market, tmp_path):
    page = new_tab()
    upload(page, "market.json", hard_market)
    expect(verdict(page)).to_contain_text("No popular matching exists")
    page.get_by_text("Solver settings").click()
    page.get_by_label("Time limit").fill("3600")
    press(page, "Closest")
    expect(page.locator("#progress")).to_have_text(re.compile(r"Best so far: \d"))

    other = new_tab()
    press(other, "A book club")
    expect(verdict(other)).to_contain_text("14 of 14 people placed")

    press(page, "Stop")
    expect(page.locator("#status")).to_contain_text("Stopped")
    expect(page.locator(".verdict")).to_contain_text("Not proven closest")
    market = pm.Instance.from_dict(json.loads(hard_market))
    margin = pm.check(market, assignment(page, tmp_path)).margin
    expect(verdict(page)).to_contain_text(f"by a margin of {margin:,}.")
    assert len(assignment(other, tmp_path)) == 14


def test_a_name_full_of_markup_stays_a_name(page, tmp_path):
    person, item = "</script><img src=x onerror=alert(1)>", "'><blink>$x_{$ &amp;"
    rows = [f"{person}{n},{item},Emma,Ulysses" for n in range(3)]
    data = "\n".join(["Name,First choice,Second choice,Third choice", *rows]).encode()
    upload(page, "<blink>.csv", data)
    expect(page.locator(".obstruction")).to_contain_text(person)
    expect(page.locator("#files")).to_contain_text("<blink>.csv")
    expect(page.locator("main img, blink")).to_have_count(0)
    page.get_by_label(f"Seats of {item}").fill("3")
    press(page, "Solve again")
    assert assignment(page, tmp_path) == {f"{person}{n}": item for n in range(3)}
    page.goto(download(page, "Report", tmp_path).as_uri())
    expect(page.locator("svg text", has_text=item)).to_have_count(1)
    expect(page.get_by_role("cell", name=f"{person}0", exact=True)).to_be_visible()
    expect(page.locator("img, blink")).to_have_count(0)


def test_a_dropped_file_is_read_and_too_large_a_one_is_never_sent(page):
    def drop(name, content):
        files = page.evaluate_handle(
            f"() => {{ const d = new DataTransfer(); d.items.add(new File([{content}], '{name}'));"
            "return d; }"
        )
        page.dispatch_event("body", "drop", {"dataTransfer": files})

    drop("c.csv", r"'Name,First choice\nAnn,Dune\n'")
    expect(verdict(page)).to_contain_text("1 of 1 person placed")
    sent = []
    page.on("request", lambda request: sent.append(request.url))
    drop("vast.csv", f"new Uint8Array({UPLOAD_BYTES})")
    expect(page.get_by_role("alert")).to_have_text(TOO_LARGE)
    expect(page.locator("#files li")).to_have_count(1)
    assert not sent
    press(page, "Remove c.csv")
    expect(page.get_by_role("button", name="A book club")).to_be_visible()
    assert page.get_by_role("button").count() == 4  # the picker and the examples


def test_a_lost_server_is_reported_and_nothing_entered_is_lost(page):
    press(page, "A book club")
    page.get_by_label("Seats of Emma").fill("9")
    page.route("**/jobs", lambda route: route.abort())
    press(page, "Solve again")
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    page.unroute("**/jobs")
    press(page, "Solve again")
    expect(verdict(page)).to_contain_text("placed")
    expect(page.get_by_label("Seats of Emma")).to_have_value("9")


def test_cardiff_fits_a_phone_and_prints_in_full(page, tmp_path):
    page.set_viewport_size({"width": 360, "height": 700})
    overflows = "document.documentElement.scrollWidth > innerWidth"
    page.get_by_label("Choose files").set_input_files(sorted(shared("data/cardiff").glob("*.csv")))
    expect(verdict(page)).to_be_in_viewport()
    assert not page.evaluate(overflows)
    press(page, "Place everyone")
    expect(verdict(page)).to_contain_text("at cost 6, and")
    page.goto(download(page, "Report", tmp_path).as_uri())
    assert not page.evaluate(overflows)
    page.emulate_media(media="print")
    clipped = "(all) => all.some((box) => box.scrollHeight > box.clientHeight + 1)"
    assert not page.locator(".scroll").evaluate_all(clipped)
