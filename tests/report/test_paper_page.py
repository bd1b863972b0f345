"""A reader's way through the thesis's own formulas and sections. The verdicts are made up, to save time."""

import re
from pathlib import Path

import pytest

from sigmacheck.check.claims import Definition
from sigmacheck.check.diagnose.origins import Origin
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.paper import manifest
from sigmacheck.report.html.page import page as written

THESIS = manifest.read(Path(__file__).parents[2] / "derivations")
BIRTHS = {"6.9": "6.9", "6.170": "6.9", "7.7": "7.7", "text.woodbury-factors": "text.woodbury-factors"}
PHONE = {"width": 360, "height": 640}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    def entry(id):
        claim = Definition(id=id, script="", line=1, shown=(), severity="result" * (BIRTHS.get(id) == id))
        verdict, born = (Verdict.ERRATUM, [BIRTHS[id]]) if id in BIRTHS else (Verdict.DEFINITION, [])
        return Entry([(claim, Finding(verdict, ""))], Origin(frozenset(born)))

    path = tmp_path_factory.mktemp("report") / "report.html"
    ledger = Ledger(map(entry, [*THESIS.displays, "text.woodbury-factors"]))
    path.write_text(written(ledger, THESIS.title, THESIS), "utf-8")
    return path


def visible(page):
    return page.evaluate("[...document.querySelectorAll('article:not([hidden])')].map(card => card.id)")


def is_right_below_the_bar(page, id):
    bar, card = (page.locator(name).bounding_box() for name in (".filters", f"[id='{id}']"))
    return 0 <= card["y"] - bar["y"] - bar["height"] < 20


def test_every_display_is_typeset_as_printed_and_no_command_is_left(report):
    text = report.read_text("utf-8")
    assert text.count('<div class="paper') == 253 and "untypeset" not in text
    words = "Erfc Im MDP Re Str Tr cos cosh det exp lim ln max sign sin sinh"
    assert set(re.findall(r"<mi[^>]*>([^<]{2,})<", text)) == set(words.split())


def test_search_follow_a_link_and_go_back(page):
    page.fill("[name=search]", "(6.170)")
    assert visible(page) == ["6.170"]
    card = page.locator("[id='6.170']")
    assert card.locator(".printed .changed").first.text_content() == "−2"
    card.locator(".born a").click()
    assert page.url.endswith("#6.9") and is_right_below_the_bar(page, "6.9")
    assert page.locator("[id='6.9'] .heirs").text_content() == "It passes on to 6.170."
    page.go_back()
    page.wait_for_selector("[id='6.9']", state="hidden")
    assert page.input_value("[name=search]") == "(6.170)" and visible(page) == ["6.170"]
    page.go_forward()
    page.wait_for_selector("[id='6.9']")
    assert is_right_below_the_bar(page, "6.9")


def test_enter_jumps_to_a_number_and_the_bar_does_not_hide_it(page):
    page.set_viewport_size(PHONE)
    for typed, id in [("Eq. (6.17)", "6.17"), ("7.13", "7.12"), ("9.1", "9.1")]:
        page.fill("[name=search]", typed)
        page.press("[name=search]", "Enter")
        assert page.url.endswith(f"#{id}") and is_right_below_the_bar(page, id)


def test_filters_know_sections_and_survive_a_reload(page):
    page.fill("[name=search]", "Hubbard")
    assert visible(page) == ["6.35", "6.36", "6.37", "6.38"]
    page.click("[name=all]")
    page.select_option("[name=verdict]", "erratum")
    assert page.text_content("output") == "3 displays, 1 statement of the text."
    assert page.text_content(".counts .erratum") == "3 erratum"
    page.select_option("[name=chapter]", "chapter 7")
    page.click("[id='7.7'] h3 a")
    page.reload()
    assert visible(page) == ["7.7", "text.woodbury-factors"] and is_right_below_the_bar(page, "7.7")


def test_no_formula_overflows_on_a_desktop_a_phone_or_paper(page):
    too_wide = """[...document.querySelectorAll("html, .card, .formula")]
        .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.closest("article")?.id)"""
    for media, width in [("screen", 1280), ("screen", 360), ("print", 690)]:
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(too_wide) == [], (media, width)
