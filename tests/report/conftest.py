"""A real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, report):
    """Afterwards: it logged nothing, and asked for nothing but itself."""
    page, noise = browser.new_page(), []
    page.set_default_timeout(90_000)
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error))
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:")) or noise.append(request.url)
    )
    page.goto(report.as_uri())
    yield page
    page.close()
    assert noise == []
