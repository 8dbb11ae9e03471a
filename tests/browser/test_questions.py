"""The tabs beside the graph, and the trail under the pointer."""

from playwright.sync_api import expect

from tests.browser.servers import card, open_tab, pick, press, reach, state


def answer(root):
    return root.locator(".ibviz-posterior [data-state=yes] > strong")


def test_pointing_at_a_step_lights_its_route_with_each_move(asia):
    rows = asia.locator("[data-finding]")
    expect(asia.locator("[data-tab=why]")).to_have_attribute("aria-selected", "true")
    expect(rows.locator("strong")).to_have_text(["48.9%", "62.1%"])
    rows.first.hover()
    expect(answer(asia)).to_have_text("48.9%")
    expect(card(asia, "either")).to_have_attribute("data-badge", "yes 6.5% → 57.6%")
    expect(asia.locator(".ibviz-about")).to_contain_text("through TB or cancer")
    assert asia.locator(".ibviz-route").get_attribute("d").count("M") == 2
    asia.page.mouse.move(0, 0)
    expect(answer(asia)).to_have_text("62.1%")
    expect(asia.locator("[data-badge]")).to_have_count(0)
    asia.get_by_role("button", name="copy").focus()
    asia.page.keyboard.press("Tab")
    expect(card(asia, "lung")).to_have_attribute("data-badge", "yes 5.5% → 48.9%")
    pick(asia, "tub", "yes")
    expect(asia.locator("[data-finding=tub]")).to_contain_text("explains Abnormal X-ray=yes")


def test_an_outcome_gives_the_answer_that_it_promised(asia):
    open_tab(asia, "Next")
    asia.get_by_label("Tint cards").check()
    expect(asia.locator("[data-tinted]")).to_have_count(5)
    outcome = asia.locator("[data-candidate=tub] [data-outcome=yes]")
    expect(outcome).to_contain_text("11.4% likely→ 5.7%")
    outcome.click()
    expect(state(asia, "tub", "yes")).to_have_attribute("aria-pressed", "true")
    expect(answer(asia)).to_have_text("5.7%")
    expect(outcome).to_have_count(0)


def test_an_entry_shows_its_curve_and_its_edit_is_applied_and_undone(asia):
    open_tab(asia, "Sensitivity")
    asia.locator("[data-entry=lung]").first.click()
    expect(asia.locator(".ibviz-inspector [data-sensed] input")).to_be_in_viewport()
    expect(asia.locator(".ibviz-entry-curve")).to_contain_text("gives 62.1%")
    asia.get_by_label("Target in percent").fill("40")
    asia.page.keyboard.press("Enter")
    expect(asia.locator(".ibviz-edit")).to_contain_text("= 0.0369, not 0.1")
    press(asia, "Apply")
    expect(answer(asia)).to_have_text("40.0%")
    expect(asia.locator(".ibviz-edit")).to_have_text("It is that now.")
    press(asia, "Undo")
    expect(answer(asia)).to_have_text("62.1%")


def test_pointing_lights_a_trail_or_names_what_blocks_it(asia):
    card(asia, "asia").hover()
    expect(asia.locator(".ibviz-about")).to_contain_text("→ Tuberculosis → TB or cancer ← Lung")
    expect(asia.locator("[data-trail=carries]")).to_have_count(2)
    press(asia, "Clear")
    reach(asia)
    card(asia, "asia").hover()
    expect(asia.locator(".ibviz-about")).to_contain_text("separated from Lung cancer by TB or")
    expect(card(asia, "either")).to_have_attribute("data-trail", "blocks")
