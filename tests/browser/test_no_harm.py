"""The notebook around an Explorer: its keys, and a kernel that goes away."""

import re

import nbclient
import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from tests.browser.servers import card, open_menu, open_tab, pick, press, reach, state

CELLS = "window.jupyterapp.shell.currentWidget.model.toJSON().cells"
EDITING_KEYS = ["b", "a", "x", "v", "m", "r", "1", "d", "d", "z", "Shift+M", "Control+Shift+Minus"]
PLACES = {
    "a state": lambda root: pick(root, "smoke", "yes"),
    "a name": lambda root: card(root, "tub").locator(".ibviz-name").click(),
    "the background": lambda root: root.locator(".ibviz-viewport").click(
        position={"x": 3, "y": 300}
    ),
    "plain text": lambda root: root.locator(".ibviz-given h4").click(position={"x": 3, "y": 3}),
    "a chip that goes": lambda root: press(root, "Retract dysp"),
    "a button that is then disabled": lambda root: press(root, "Clear"),
    "a list that is redrawn": lambda root: root.locator("[data-rank='1']").click(),
    "a menu that closes": lambda root: (
        open_menu(root, "Options"),
        press(root, "Step from the start"),
    ),
    "a tab": lambda root: open_tab(root, "Curve"),
}


def cells(lab):
    return lab.page.evaluate(f"{CELLS}.map(cell => [cell.cell_type, cell.source])")


@pytest.mark.parametrize("place", PLACES)
def test_no_key_edits_the_notebook(lab, asia, place):
    before = cells(lab)
    lab.page.locator(".jp-DirListing-content").click(position={"x": 50, "y": 300})
    PLACES[place](asia)
    lab.page.mouse.move(0, 0)
    lab.python("explorer.wait()")
    for key in EDITING_KEYS:
        lab.page.keyboard.press(key)
        lab.python()
        assert cells(lab) == before, key


def test_x_rules_out_the_state_that_was_clicked(asia):
    pick(asia, "smoke", "yes")
    expect(state(asia, "smoke", "yes")).to_have_attribute("aria-pressed", "true")
    asia.page.keyboard.press("x")
    expect(asia.locator(".ibviz-given")).to_contain_text("Smoker≠yes")


def test_labs_keys_for_saving_and_running_still_work(lab, asia):
    pick(asia, "smoke", "yes")
    # A click changes what the notebook would save.
    expect(lab.page.locator(".ibviz-saved")).to_contain_text("Smoker=yes")
    lab.page.wait_for_timeout(600)
    lab.page.keyboard.press("Control+s")
    expect(lab.page.locator(".lm-TabBar-tab.jp-mod-current.jp-mod-dirty")).to_have_count(0)
    lab.page.keyboard.press("Control+Enter")
    expect(state(asia, "smoke", "yes")).to_have_attribute("aria-pressed", "false")


def test_a_restart_leaves_the_last_picture_dimmed(lab, asia):
    boxes = "parts => parts.map(part => JSON.stringify(part.getBoundingClientRect()))"
    parts = asia.locator(".ibviz-card, .ibviz-side, .ibviz-status")
    reach(asia)
    before = parts.evaluate_all(boxes)
    lab.kernel("restart")
    expect(asia.get_by_role("alert")).to_contain_text("Run the cell again")
    lab.wait_for_kernel()
    expect(asia.locator(".ibviz-frame[inert]")).to_have_css("opacity", "0.4")
    assert parts.evaluate_all(boxes) == before


def test_an_exported_notebook_shows_the_picture_without_the_internet(browser):
    code = "import ibviz\nibviz.Explorer(ibviz.example('asia'), {'xray': 'yes'}, 'lung')"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    nbclient.execute(notebook)
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.route("**", lambda route: route.abort())
        for template in ("lab", "classic"):
            page.set_content(HTMLExporter(template_name=template).from_notebook_node(notebook)[0])
            expect(page.locator(".ibviz-saved img")).to_be_in_viewport()


def test_a_notebook_that_is_reopened_without_its_kernel_shows_the_screen(lab, asia):
    picture = lab.page.locator(".ibviz-saved img")
    expect(picture).to_be_hidden()
    pick(asia, "smoke", "no")
    saved = lab.page.locator(".ibviz-saved")
    expect(saved).to_contain_text("rises from 5.5% to 24.6%")
    svg = lab.python(value="explorer.to_svg()")
    drawn = re.findall(r"translate\((-?\d+) (-?\d+)", svg)
    boxes = [
        card(asia, node).bounding_box()
        for node, *_ in lab.python(value="explorer._places")["centres"]
    ]
    places = np.array([[box["x"], box["y"]] for box in boxes]), np.array(drawn, float)
    on_the_page, in_the_picture = ((own - own[0]) / np.ptp(own[:, 0]) for own in places)
    assert in_the_picture == pytest.approx(on_the_page, abs=0.01)
    lab.command("docmanager:save")
    lab.kernel("shutdown")
    expect(asia.get_by_role("alert")).to_contain_text("Run the cell again")
    lab.page.reload()
    lab.wait_for_kernel()
    expect(picture).to_be_in_viewport()
    expect(saved).to_contain_text("Smoker=no")
    assert "24.6%25" in picture.get_attribute("src")
    assert picture.evaluate("image => image.naturalWidth") > 100
    expect(lab.page.get_by_text("Error displaying widget")).to_be_hidden()
