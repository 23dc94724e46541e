"""A real browser, and a real service for it to drive."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.harness import running_service

KEY = "a-key-for-the-web-tests"
PATIENCE = 90_000  # ms; only a failing test waits this long


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        reason = "The web page's tests need chromium on PATH."
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    """A service with a key, so that every request of the page has to carry it."""
    with running_service("embedded", tmp_path_factory.mktemp("web"), api_keys=f"ada:{KEY}") as service:
        yield service.url


@pytest.fixture
def page(browser, url):
    """The first view, past the key. A script's error or a breach of the security policy fails the test."""
    context = browser.new_context(base_url=url)
    context.set_default_timeout(PATIENCE)
    page = context.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda request: url not in request.url and faults.append(request.url))
    page.goto("/")
    page.get_by_role("dialog").get_by_label("Key", exact=True).fill(KEY)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Drop a wind file here")).to_be_visible()
    yield page
    context.close()
    assert faults == []
