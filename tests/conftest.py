import os

import pytest

# Tests run side by side, where more BLAS threads only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a file run in one process. So do all that share `services`, which then start only once."""
    sharing = {item.path for item in items if "services" in item.fixturenames}
    for item in items:
        item.add_marker(pytest.mark.xdist_group("services" if item.path in sharing else item.path.stem))
    # The slowest go first, so that none is left to run alone at the end.
    items.sort(key=lambda item: item.path.parent.name not in ("service", "web"))
