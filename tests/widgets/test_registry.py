import json

import pytest

from ibviz.widgets.page import bundle
from ibviz.widgets.page.panel import Panel, Tab
from ibviz.widgets.page.registry import Registry
from tests.widgets.driving import rest, send


@pytest.mark.parametrize(
    ("first", "second", "kind"),
    [
        (Panel(actions={"x": print}), Panel(actions={"x": print}), "command"),
        (Panel(actions={"x": print}), Panel(requests={"x": print}), "command"),
        (Panel(), Panel(actions={"catch_up": print}), "command"),
        (Panel(quick={"x": print}), Panel(slow={"x": print}), "view"),
        (Panel(tab=Tab("side", "x", "", "")), Panel(tab=Tab("drawer", "x", "", "")), "tab"),
    ],
)
def test_a_name_cannot_be_used_twice(first, second, kind):
    with pytest.raises(ValueError, match=f"Two panels have a {kind} called"):
        Registry({"first": first, "second": second})


@pytest.mark.parametrize("place", ["side", "drawer"])
def test_an_unknown_tab_is_refused(explore, place):
    explorer = explore()
    send(explorer, place, "nowhere")
    assert rest(explorer)._report["notice"] == f"There is no tab 'nowhere' at the {place}."
    assert (explorer._question["side"], explorer._drawer) == ("why", None)


def test_every_tab_has_its_script():
    script = json.loads(bundle.script())
    for tab in script["tabs"]:
        assert "export default" in script["modules"]["/panels/{folder}/{folder}.js".format(**tab)]
