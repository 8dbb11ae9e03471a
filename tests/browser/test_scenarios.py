from playwright.sync_api import expect

from tests.browser.servers import open_tab, press
from tests.browser.test_laptop import legible, show

SIGNS = dict.fromkeys(["jaundice", "spiders", "ascites", "alcoholism"], "present")


def test_three_scenarios_and_two_entries_are_in_view(lab):
    root = show(lab, "hepar2.bif.gz", SIGNS, "Cirrhosis")
    open_tab(root, "Scenarios")
    expect(root.locator("[data-scenario='1']")).to_contain_text("left to chance")
    assert legible(root.locator("[data-scenario]:visible, [data-rest]"), 4)
    assert legible(root.locator("[data-rank]:visible .ibviz-headline"), 2)
    shares = root.locator(".ibviz-scenario:visible strong").all_inner_texts()
    assert abs(sum(float(share.strip("%")) for share in shares) - 100) < 0.21
    root.locator("[data-rest]").click()
    expect(root.locator("[data-scenario='5']")).to_be_visible()


def test_choosing_a_line_keeps_its_share(asia):
    open_tab(asia, "Scenarios")
    for line in (asia.locator("[data-rank='1']"), asia.locator("[data-scenario='2']")):
        share = line.locator("strong").inner_text()
        line.click()
        expect(line).to_have_attribute("aria-pressed", "true")
        expect(line.locator("strong")).to_have_text(share)
    expect(asia.locator(".ibviz-assignments h4")).to_contain_text("Within this scenario")
    expect(asia.locator("[data-node=bronc]")).to_have_attribute("data-role", "named")


def test_an_outcome_and_the_chosen_nodes(lab, asia):
    asia.locator(".ibviz-posterior [data-state=no]").click()
    expect(asia.locator(".ibviz-scenarios h4")).to_contain_text("How Lung cancer=no would come")
    press(asia, "by any node ▾")
    press(asia, "None")
    asia.locator(".ibviz-checklist").get_by_label("Tuberculosis").check()
    expect(asia.locator("[data-scenario]")).to_have_count(2)
    open_tab(asia, "Next")
    press(asia, "of any node ▾")
    press(asia, "Leaves")
    expect(asia.locator(".ibviz-next")).to_contain_text("Nothing that is left")
    chosen = lab.python(value="[explorer.explain_by, explorer.observable]")
    assert chosen == [["tub"], ["xray", "dysp"]]
