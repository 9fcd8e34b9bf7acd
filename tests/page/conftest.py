import pytest
from playwright.sync_api import sync_playwright

import meridiana
from tests.page.phone import Phone, chromium

UNUSED_FEATURES = (
    # These start processes for every window, which take a third of the tests' time.
    *("InitialWebUI", "WebUIOmniboxPopup", "WebUIOmniboxAimPopup"),
    "SpareRendererForSitePerProcess",
    # Playwright turns these off itself, but our flag replaces its own.
    *("DialMediaRouteProvider", "HttpsUpgrades", "MediaRouter", "OptimizationHints"),
    *("PaintHolding", "Translate"),
)


@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="package")
def browser(playwright):
    flag = f"--disable-features={','.join(UNUSED_FEATURES)}"
    return playwright.chromium.launch(executable_path=chromium(), args=[flag])


@pytest.fixture(scope="package")
def open_page(tmp_path_factory):
    """With no plan, for the year from 2025-03-01."""
    path = tmp_path_factory.mktemp("page") / "page.html"
    meridiana.page(path, date="2025-03-01")
    return path


@pytest.fixture
def phone(browser, tmp_path):
    phone = Phone(browser, tmp_path)
    yield phone
    phone.context.close()
    assert phone.errors == []
    assert [url for url in phone.requests if not url.startswith(("file:", "blob:"))] == []
