import contextlib

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import CHROMIUM, QUIET, serving
from weirlog.web import server
from weirlog.web.session import Session

expect.set_options(timeout=30_000)


@pytest.fixture
def client(project):
    with Session(project) as session:
        app = server.create(session)
        app.testing = True
        yield app.test_client()


@pytest.fixture(scope="session")
def chromium():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def page(chromium):
    """A script's error, or anything that the page's policy had to block, fails the test."""
    errors = []
    with chromium.new_context(locale="en-US", permissions=["clipboard-read", "clipboard-write"]) as context:
        context.on("weberror", lambda error: errors.append(error.error))
        context.on("console", lambda line: "Content Security" in line.text and errors.append(line.text))
        yield context.new_page()
    assert errors == []


@pytest.fixture
def browse(page):
    with contextlib.ExitStack() as servers:

        def browse(folder, path=""):
            page.goto(servers.enter_context(serving(folder)) + path)
            return page

        yield browse
        page.goto("about:blank")
