import pytest

from tests.page.conftest import browser, playwright  # noqa: F401
from tests.workbench.bench import Bench, serving


@pytest.fixture(scope="package")
def address():
    with serving() as running:
        yield running


@pytest.fixture
def bench(browser, address, tmp_path):  # noqa: F811
    bench = Bench(browser, address, tmp_path)
    yield bench
    bench.page.context.close()
    assert bench.errors == []
    assert [url for url in bench.requests if not url.startswith((address, "blob:"))] == []
