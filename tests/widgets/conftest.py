import pytest

import ibviz


@pytest.fixture
def explore():
    """Make Explorers, by default of the worked example, and close them afterwards."""
    opened = []

    def make(*arguments, **options):
        arguments = arguments or (ibviz.example("asia"), {"xray": "yes", "dysp": "yes"}, "lung")
        opened.append(ibviz.Explorer(*arguments, **options))
        return opened[-1]

    yield make
    for explorer in opened:
        explorer.close()
