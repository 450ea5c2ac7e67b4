import pytest

pytest_plugins = ["tests.support.people", "tests.support.browser", "tests.support.server"]


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Files that start servers go first, so that no worker is left with one at the end."""
    slow = {
        item.path
        for item in items
        if {"browser", "start_server"} & set(item.fixturenames) or "operations" in item.path.parts
    }
    items.sort(key=lambda item: item.path not in slow)
