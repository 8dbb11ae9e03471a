"""A table of cases, made and taken away without a line of Python."""

from playwright.sync_api import expect

import ibviz
from tests.browser.servers import card, open_menu, open_tab, pick, press, reach, state
from tests.browser.test_graph import drawn, serious_faults
from tests.browser.test_laptop import legible
from tests.support import shared

DOSES = {"None": "no dose", "One": "one dose", "Two": "two doses"}
QUERY = "DieFromCovid19"


def test_three_cases_are_kept_read_copied_and_saved(lab, browser, tmp_path):
    path = shared("applied", "corical.json.gz")
    root = lab.show(f"ibviz.Explorer({str(path)!r})")
    lab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    reach(root)
    lab.page.wait_for_timeout(600)
    first = drawn(root)
    card(root, QUERY).locator(".ibviz-name").click()
    pick(root, "Age", "60-69")
    for number, dose in enumerate(DOSES, start=1):
        pick(root, "AZVaccineDoses", dose)
        expect(state(root, "AZVaccineDoses", dose)).to_have_attribute("aria-pressed", "true")
        press(root, "Keep as a case")
        expect(root.locator(".ibviz-case")).to_have_text(f"Case {number} of {number}")
    assert drawn(root) == first
    press(root, "Cases")
    for number, name in enumerate(DOSES.values(), start=1):
        root.get_by_label(f"Name of case {number}").fill(name)
        lab.page.keyboard.press("Enter")
    expect(root.locator(".ibviz-case")).to_contain_text("two doses")

    net = ibviz.load(path)
    risks = [ibviz.exact(net, {"Age": "60-69", "AZVaccineDoses": x})[QUERY]["Yes"] for x in DOSES]
    cells = root.locator(f".ibviz-cases [data-answer={QUERY}] td")
    expect(cells.locator("small")).to_have_text(
        [f"↓{risks[0] / risks[1]:.1f}×", f"↓{risks[0] / risks[2]:.0f}×"]
    )
    expect(root.locator(".ibviz-cases tbody tr")).to_have_count(2)
    assert legible(cells, 3) and not serious_faults(lab.page)
    cells.first.click()
    expect(root.locator(".ibviz-given")).to_contain_text("AZVaccineDoses=None")

    press(root, "Copy")
    expect(root.locator(".ibviz-notice")).to_contain_text("Copied")
    copied = lab.page.evaluate("navigator.clipboard.readText()").splitlines()
    assert copied[0].split("\t") == ["case", *DOSES.values()]
    assert copied[2].split("\t")[1:] == [f"{risk:.10g}" for risk in risks]
    with lab.page.expect_download() as figure:
        open_menu(root, "File")
        root.get_by_label("Save a figure of").select_option("cases")
    assert "<svg" in figure.value.path().read_text("utf-8")
    with lab.page.expect_download() as download:
        open_menu(root, "File")
        press(root, "Save all this as a page (HTML)")
    with browser.new_context(offline=True, java_script_enabled=False) as context:
        download.value.save_as(tmp_path / "page.html")
        (page := context.new_page()).goto((tmp_path / "page.html").as_uri())
        for text in ("AZVaccineDoses=None", "two doses", "The chance of DieFromCovid19"):
            expect(page.locator("body")).to_contain_text(text)
        assert page.locator("img").bounding_box()["height"] > 300
        assert not page.locator("script").count()


def test_kept_cases_are_offered_when_the_cell_runs_again(lab):
    code = "explorer = ibviz.Explorer(ibviz.example('asia'), {'xray': 'yes'}, 'lung')\nexplorer"
    press(root := lab.show(code), "Keep as a case")
    expect(root.locator(".ibviz-case")).to_be_visible()
    lab.python("explorer._runner.wait(60)")
    press(root := lab.show(code), "Restore")
    expect(root.locator(".ibviz-case")).to_have_text("Cases: 1")


def test_next_ranks_the_roots_and_forces_one(lab):
    root = lab.show("explorer = ibviz.Explorer(ibviz.example('asia'), query='dysp')\nexplorer")
    open_tab(root, "Next")
    press(root, "of any node ▾")
    press(root, "Roots")
    press(root, "Close the list of nodes")
    expect(root.locator("[data-candidate]")).to_have_count(2)
    root.get_by_label("Force", exact=True).check()
    expect(root.locator("[data-candidate=smoke] [data-outcome]")).to_have_text(
        ["no→ 31.9%", "yes→ 55.3%"]
    )
    root.locator("[data-candidate=smoke] [data-outcome=yes]").click()
    expect(root.locator(".ibviz-chip")).to_have_text("do(Smoker=yes)")
