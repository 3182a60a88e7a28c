import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from omegamult.publish.build import Request, build_book
from omegamult.publish.chapters import Book

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The site that OMEGAMULT_SITE names, or else a quick build."""
    if built := os.environ.get("OMEGAMULT_SITE"):
        return Path(built).resolve()
    request = Request(tmp_path_factory.mktemp("site"), preset="quick")
    return build_book(Book.installed(), request, 2, print).parent


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Open a file. The test fails on any console error, failed request or outside request."""
    problems, pages = [], []

    def open_file(path, width=1280):
        page = browser.new_page(viewport={"width": width, "height": 900})
        pages.append(page)
        page.on("console", lambda m: m.type == "error" and problems.append(m.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("requestfailed", lambda request: problems.append(request.url))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or problems.append(r.url))
        page.goto(path.as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield open_file
    for page in pages:
        page.close()
    assert problems == []
