"""The editor does what it seems to."""

import re

import pytest
from playwright.sync_api import expect

import ibviz
from tests.browser.servers import card, open_menu, press
from tests.browser.test_backups import draw


@pytest.fixture
def drawing(lab):
    return draw(lab)


def test_a_refused_row_keeps_its_text_marks_its_card_and_can_be_rescaled(lab, drawing):
    drawing.locator("[data-cell='0 0']").fill("80")
    drawing.locator("[data-cell='0 1']").fill("20")
    press(drawing, "Add a node")
    expect(drawing.locator("[data-cell='0 0']")).to_have_value("0.5")
    expect(card(drawing, "rain")).to_contain_text("a row is not used")
    card(drawing, "rain").locator(".ibviz-name").click()
    expect(drawing.locator("[data-cell='0 0']")).to_have_value("80")
    press(drawing, "Rescale")
    expect(drawing.locator("[data-cell='0 0']")).to_have_value("0.8")
    expect(drawing.locator("[data-refused]")).to_have_count(0)
    assert lab.python(value="explorer.network.table('rain').tolist()") == [0.8, 0.2]


def test_the_saved_picture_follows_the_drawing(lab, drawing):
    picture = lab.page.locator(".ibviz-saved img")
    expect(picture).to_have_attribute("src", re.compile("rain"))


def test_typing_after_a_new_state_names_it(lab, drawing):
    press(drawing, "Add a state")
    lab.page.keyboard.type("hail\n")
    expect(card(drawing, "rain").locator("[data-state]")).to_have_count(3)
    expect(card(drawing, "rain").locator("[data-state=hail]")).to_be_attached()


def test_an_arc_is_chosen_and_deleted_and_a_right_click_is_ours(lab, asia):
    press(asia, "Edit")
    lab.page.wait_for_timeout(500)
    middle = """path => {
      const { x, y } = path.getPointAtLength(4).matrixTransform(path.getScreenCTM());
      return [x, y];
    }"""
    top = asia.locator(".ibviz-top").bounding_box()
    lab.page.mouse.click(*asia.locator(".ibviz-plain").evaluate(middle))
    expect(asia.locator(".ibviz-remover")).to_contain_text("Visit to Asia → Tuberculosis")
    lab.page.keyboard.press("Delete")
    expect(asia.locator(".ibviz-unsaved")).to_be_visible()
    assert asia.locator(".ibviz-top").bounding_box() == top
    assert lab.python(value="explorer.network.parents('tub')") == []
    card(asia, "smoke").click(button="right")
    expect(asia.get_by_role("dialog")).to_be_visible()
    assert not lab.page.locator(".lm-Menu").count()


def test_file_opens_a_network_of_over_10_mib(lab, asia, tmp_path):
    path = tmp_path / "big.json"
    ibviz.save(ibviz.example("burglary"), path)
    path.write_bytes(path.read_bytes() + b" " * 12 * 2**20)
    open_menu(asia, "File")
    with lab.page.expect_file_chooser() as chooser:
        press(asia, "Open a network…")
    chooser.value.set_files(path)
    card(asia, "john_calls").wait_for()
    press(asia, "Undo")
    card(asia, "lung").wait_for()
