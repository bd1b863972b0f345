"""The report in a real browser, and the tables for notebooks."""

import re

import numpy as np
import pytest
import sympy as sp

from sigmacheck import Derivation, ensembles, estimate
from sigmacheck.cli import main

MARKUP = '<img src=x onerror="document.title=1"></title><script>document.title=1</script> & {{ 7*7 }}'

SCRIPT = f"""
from functools import partial
from sympy import *
from sigmacheck import Derivation, ensembles, estimate

notes = Derivation({MARKUP!r})
x, n = Symbol("x", real=True), Symbol("n", integer=True, positive=True)
odd = Symbol({MARKUP!r})
notes.equation("1.1", sin(2 * x), sin(x) * cos(x), corrected=2 * sin(x) * cos(x), note="a lost two")
notes.equation("1.2", sin(2 * x) ** 2, sin(x) ** 2 * cos(x) ** 2, follows="1.1")
notes.asymptotic("2.1", sqrt(n**2 + 1), n, limit=(n, oo), order=2)
notes.equation("2.2", lambda: expand((x + 1) ** 40), (x + 1) ** 40)
notes.equation({MARKUP!r}, (odd + 1) ** 2, odd**2 + 2 * odd + 1, note={MARKUP!r})
commands = Symbol(r"\\href{{javascript:1}}{{y}}"), Symbol(r"\\style{{color:red}}{{y}}")
notes.definition("2.3", {MARKUP!r}, *commands)
measure = partial(estimate.density, ensembles.GUE(1), [-1, 0, 1], 2000)
notes.sampled("2.4", measure, exp(-x**2 / 2) / sqrt(2 * pi))
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "notes.py").write_text(SCRIPT)
    path = folder / "new" / "report.html"
    assert main(["verify", str(folder / "notes.py"), "--html", str(path), "--timeout", "900"]) == 1
    return path


def visible(page):
    return page.locator("article:not([hidden]) h3").all_text_contents()


def test_it_opens_with_the_counts_the_plot_and_the_births(page):
    counts = page.locator(".counts li").all_text_contents()
    assert counts == ["3 holds", "1 approximation", "1 erratum", "1 fails", "1 definition"]
    assert page.locator("figure img").evaluate("image => image.naturalWidth") > 400
    assert page.locator(".spread title").all_text_contents() == ["born in 1.1", "1.2 inherits from 1.1"]


def test_an_erratum_and_an_approximation(page):
    erratum = page.locator("[id='1.1']")
    printed, corrected = (erratum.locator(side) for side in (".printed", ".corrected"))
    assert "2" in corrected.text_content() and "2" not in printed.text_content()
    assert corrected.locator(".changed").all_text_contents() == ["2"]
    assert printed.bounding_box()["y"] == corrected.bounding_box()["y"]
    assert erratum.locator("dd mfrac").text_content() == "12"
    assert "the left side is" in erratum.text_content()
    assert page.locator("[id='2.1'] .error-plot circle").count() == 20
    assert "137846528820" in page.locator("[id='2.2']").text_content()  # built by the worker


def test_filters_search_and_links(page):
    page.select_option("[name=verdict]", "fails")
    assert visible(page) == ["1.2"]
    page.click("[id='1.2'] .born a")
    assert page.url.endswith("#1.1") and len(visible(page)) == 7
    page.select_option("[name=chapter]", "chapter 1")
    assert visible(page) == ["1.1", "1.2"]
    page.fill("[name=search]", "Lost TWO")
    assert visible(page) == ["1.1"]


def test_a_dark_theme_except_on_paper(page):
    def brightness(**media):
        page.emulate_media(**media)
        return int(re.search(r"\d+", page.evaluate("getComputedStyle(document.body).backgroundColor"))[0])

    assert brightness(color_scheme="dark") < 50 < 200 < brightness(media="print")


def test_users_text_stays_text(page):
    assert page.title() == page.locator("h1").text_content() == MARKUP
    assert MARKUP in visible(page)
    assert MARKUP in page.locator(".note").all_text_contents()
    assert page.locator("script").count() == page.locator("img").count() == 1
    assert page.locator("math [href], math [style*=red], [onerror]").count() == 0


@pytest.mark.parametrize("width", [340, 1400])
def test_nothing_sticks_out(page, width):
    page.set_viewport_size({"width": width, "height": 3000})
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("[id='2.2'] .formula").evaluate("box => box.scrollWidth <= box.clientWidth")


def test_two_outputs_cannot_share_a_file(tmp_path, capsys):
    assert main(["verify", "6.2", "--json", str(tmp_path / "a"), "--html", str(tmp_path / "a")]) == 2
    assert "the same file" in capsys.readouterr().err


def test_notebooks():
    x, notes = sp.Symbol("x"), Derivation(MARKUP)
    notes.equation("1", sp.sin(2 * x), sp.sin(x) * sp.cos(x), note=MARKUP)
    ledger = notes.verify(timeout=900)
    for shown in (notes, ledger, ledger["1"]):
        assert "<mi>sin</mi>" in shown._repr_html_()
        assert "<script" not in shown._repr_html_() and "&lt;script" in shown._repr_html_()
    assert "fails" in ledger._repr_html_() and "fails" not in notes._repr_html_()
    sampled = estimate.density(ensembles.GUE(3), np.linspace(-2, 2, 5), 50, rng=1)
    assert sampled._repr_png_().startswith(b"\x89PNG")
    assert estimate.mean(ensembles.GUE(3), np.sum, 50, rng=1)._repr_png_() is None
