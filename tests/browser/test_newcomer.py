"""Clicking evidence in JupyterLab."""

import json
import re

import pytest
from playwright.sync_api import expect

import ibviz
from tests.browser.servers import card, open_menu, pick, press, reach, state
from tests.support import shared


def shows_the_posterior(root, net, evidence, query):
    value, truth = next(iter(ibviz.exact(net, evidence)[query].items()))
    expect(root.locator(".ibviz-given .ibviz-chip")).to_have_count(len(evidence))
    row = root.locator(f".ibviz-posterior [data-query='{query}'] [data-state='{value}']")
    reach(root)
    assert float(row.get_attribute("data-value")) == pytest.approx(truth, abs=1e-9)
    expect(state(root, query, value)).to_contain_text(f"{truth:.1%}")


def test_the_newcomers_path(lab):
    path = shared("networks", "alarm.bif.gz")
    net = ibviz.load(path)
    root = lab.show(f"explorer = ibviz.Explorer({str(path)!r})\nexplorer")
    expect(root.locator(".ibviz-status")).to_contain_text("Point at a card")
    expect(state(root, "HYPOVOLEMIA", "TRUE")).to_contain_text("20.0%")

    card(root, "HYPOVOLEMIA").locator(".ibviz-name").click()
    pick(root, "BP", "LOW")
    pick(root, "CVP", "HIGH")
    shows_the_posterior(root, net, {"BP": "LOW", "CVP": "HIGH"}, "HYPOVOLEMIA")
    expect(root.locator(".ibviz-assignments [data-rank]")).to_have_count(25)
    press(root, "List more")
    expect(root.locator(".ibviz-assignments [data-rank]")).to_have_count(50)

    pick(root, "CVP", "HIGH")
    shows_the_posterior(root, net, {"BP": "LOW"}, "HYPOVOLEMIA")
    state(root, "HR", "HIGH").evaluate("row => { for (let n = 0; n < 30; n++) row.click(); }")
    lab.page.mouse.move(0, 0)
    card(root, "PCWP").hover()
    state(root, "PCWP", "LOW").click(click_count=5)
    pick(root, "HISTORY", "TRUE")
    expect(state(root, "HISTORY", "TRUE")).to_have_attribute("aria-pressed", "true")
    evidence = {"BP": "LOW", "PCWP": "LOW", "HISTORY": "TRUE"}
    assert lab.python(value="explorer.evidence") == evidence

    lab.command("docmanager:save")
    lab.page.reload()
    lab.wait_for_kernel()
    shows_the_posterior(root, net, evidence, "HYPOVOLEMIA")
    press(root, "Undo")
    shows_the_posterior(root, net, {"BP": "LOW", "PCWP": "LOW"}, "HYPOVOLEMIA")


def test_names_show_as_typed(lab):
    names = ['<b>&"x', "__proto__", "2", "$a$ and $b$", "long " * 40]
    root = lab.show(
        f"net = ibviz.Network()\nnames = {names!r}\n"
        "for name in names: net.add(name, names, table=[0.2] * 5)\n"
        "net.add('many', range(60), table=[1 / 60] * 60)\n"
        "explorer = ibviz.Explorer(net, query=names[0])\nexplorer"
    )
    assert root.locator(".ibviz-name").all_text_contents() == [*names, "many"]
    for name in names[1:]:
        pick(root, name, name)
    pick(root, "many", "59")
    expect(state(root, "many", "59")).to_have_attribute("aria-pressed", "true")
    assert lab.python(value="explorer.evidence") == {"many": "59"} | {n: n for n in names[1:]}
    expect(root.locator("[data-rank='1']")).to_contain_text('<b>&"x=')


def test_ruling_out_and_likelihoods(lab, asia):
    press(asia, "Rule out")
    expect(asia.locator(".ibviz-graph")).to_have_attribute("data-mode", "exclude")
    pick(asia, "smoke", "no")
    expect(asia.locator(".ibviz-given")).to_contain_text("Smoker≠no")
    press(asia, "More for bronc")
    asia.get_by_label("Likelihood of no").fill("0.25")
    press(asia, "Apply")
    soft = {"smoke": {"yes"}, "bronc": {"yes": 1, "no": 0.25}}
    shows_the_posterior(asia, ibviz.example("asia"), {"xray": "yes", "dysp": "yes", **soft}, "lung")


def test_impossible_evidence_is_taken_back(asia):
    pick(asia, "tub", "yes")
    pick(asia, "either", "no")
    reach(asia, "error")
    expect(asia.locator("[data-conflict]")).to_have_text(["Tuberculosis=yes", "TB or cancer=no"])
    expect(asia.locator("[data-value]")).to_have_count(0)
    press(asia, "Take it back")
    reach(asia)
    expect(state(asia, "either", "no")).to_have_attribute("aria-pressed", "false")


def test_the_keyboard_alone(lab, asia):
    asia.locator(".ibviz-viewport").focus()
    for key in ["Tab", "Shift+Enter", "ArrowDown", "Space", "ArrowDown", "ArrowDown", "ArrowDown"]:
        lab.page.keyboard.press(key)
    lab.page.keyboard.press("x")
    expect(asia.locator(".ibviz-given")).to_contain_text("Tuberculosis≠yes")
    lab.page.keyboard.press("Control+z")
    expect(asia.locator(".ibviz-given .ibviz-chip")).to_have_text(
        ["Abnormal X-ray=yes", "Short of breath=yes", "Visit to Asia=yes"]
    )
    assert lab.python(value="explorer.query") == ["lung", "asia"]
    expect(lab.page.locator(".jp-Cell")).to_have_count(1)


def test_pause_step_and_selection(lab, asia):
    expect(asia.get_by_role("button", name="Pause")).to_have_count(0)
    open_menu(asia, "Options")
    press(asia, "Step from the start")
    reach(asia, "paused")
    for _ in range(2):
        press(asia, "Step")
    expect(asia.locator("[data-rank]")).to_have_count(3)
    expect(asia.locator(".ibviz-posterior [data-state=yes]")).to_have_text("yes79.1%5.5%62.1%")
    asia.locator("[data-rank='1']").click()
    expect(asia.locator(".ibviz-card[data-dimmed] .ibviz-name")).to_have_text(
        ["Visit to Asia", "Tuberculosis"]
    )
    assert asia.locator(".ibviz-used").get_attribute("d").count("M") == 6
    assert lab.python("first = explorer.selected; explorer.selected = 2", "first") == 0
    expect(asia.locator("[data-rank='3']")).to_have_attribute("aria-pressed", "true")
    press(asia, "Go on")
    expect(asia.locator("[data-rank]")).to_have_count(20)


def test_drag_zoom_find_and_scroll(lab, asia):
    mouse, world = lab.page.mouse, asia.locator(".ibviz-world")
    state(asia, "smoke", "yes").hover()
    box = state(asia, "smoke", "yes").bounding_box()
    before = asia.locator(".ibviz-arcs").inner_html()
    mouse.down()
    mouse.move(box["x"] - 60, box["y"], steps=4)
    mouse.up()
    assert state(asia, "smoke", "yes").bounding_box()["x"] < box["x"] - 90
    assert asia.locator(".ibviz-arcs").inner_html() != before
    assert lab.python(
        value="[len(explorer.evidence), bool(explorer.network.position('smoke'))]"
    ) == [2, True]

    wheel = """(viewport, ctrlKey) => viewport.dispatchEvent(
      new WheelEvent("wheel", { deltaY: 50, ctrlKey, cancelable: true, bubbles: true }))"""
    assert asia.locator(".ibviz-viewport").evaluate(wheel, False)
    for _ in range(8):
        assert not asia.locator(".ibviz-viewport").evaluate(wheel, True)
    expect(world).to_have_attribute("data-collapsed", "")
    asia.get_by_label("Find node").fill("BRO")
    lab.page.keyboard.press("Enter")
    expect(card(asia, "bronc").locator(".ibviz-name")).to_be_focused()
    expect(state(asia, "bronc", "yes")).to_be_visible()
    press(asia, "Full screen")
    expect(lab.page.locator(".ibviz:fullscreen")).to_have_count(1)
    press(asia, "Full screen")
    expect(lab.page.locator(":fullscreen")).to_have_count(0)


def test_cases_and_downloads(lab, asia, tmp_path):
    def saved(item):
        open_menu(asia, "File")
        with lab.page.expect_download() as download:
            asia.get_by_role("button", name=re.compile(item)).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
        return tmp_path / download.value.suggested_filename

    net = ibviz.example("asia")
    assert len(saved("explanations").read_text("utf-8").splitlines()) == 21
    assert "62.1%" in saved("SVG").read_text("utf-8")
    assert len(json.loads(saved("JSON").read_text("utf-8"))["nodes"]) == 8
    (tmp_path / "ward.csv").write_text("id;smoke;xray\nAnn;yes;*\nBo;no;yes\n", "utf-8")
    open_menu(asia, "File")
    with lab.page.expect_file_chooser() as chooser:
        press(asia, "Open cases…")
    chooser.value.set_files(tmp_path / "ward.csv")
    press(asia, "Next case")
    expect(asia.locator(".ibviz-case")).to_have_text("Case 2 of 2 (Bo)")
    assert ibviz.load_cases(saved("the evidence"), net) == [{"smoke": "no", "xray": "yes"}]


def test_two_explorers_and_a_layout_of_ones_own(lab):
    roots = lab.show(
        "import ipywidgets\n"
        "a, b, c = (ibviz.Explorer(ibviz.example('asia'), query='lung') for _ in range(3))\n"
        "display(a, b, ipywidgets.HBox([c.graph, c.posterior]).add_class('own'))"
    )
    own = lab.page.locator(".own")
    pick(roots.nth(1), "smoke", "yes")
    pick(own, "smoke", "no")
    for root, text in [(roots.nth(0), "5.5%"), (roots.nth(1), "10.0%"), (own, "1.0%")]:
        expect(root.locator(".ibviz-posterior [data-state=yes] strong")).to_have_text(text)


def test_the_dark_theme_and_a_narrow_window(lab, asia):
    lab.theme("Dark")
    expect(card(asia, "tub")).to_have_css("background-color", "rgb(17, 17, 17)")
    lab.theme("Light")
    lab.page.set_viewport_size({"width": 760, "height": 900})
    expect(asia.locator(".ibviz-side")).to_have_css("border-left-width", "0px")
    pick(asia, "smoke", "no")
    expect(state(asia, "smoke", "no")).to_have_attribute("aria-pressed", "true")
    graph, answer = (asia.locator(f".ibviz-{n}").bounding_box() for n in ("graph", "posterior"))
    assert answer["y"] >= graph["y"] + graph["height"]
    assert asia.evaluate("root => root.scrollWidth <= root.clientWidth")
