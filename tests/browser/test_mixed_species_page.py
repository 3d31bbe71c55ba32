"""The mixed-species page, used as a workshop would."""

import pytest
from playwright.sync_api import expect


def enter(dashboard, label, text):
    box = dashboard.page.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Enter")
    dashboard.settle()


def test_editing_the_species_table(dashboard):
    page = dashboard.page
    dashboard.open("/mixed-species?iterations=200&rule.delta_low=0.9&v=1")
    expect(page.locator(".warning")).to_contain_text("The total looks healthy")
    dashboard.tab("Species")

    enter(dashboard, "Name, row 1", "<i>snapper</i>")
    enter(dashboard, "Catchability, row 1", "1,5")
    page.get_by_role("button", name="Remove medium").click()
    dashboard.settle()
    page.get_by_role("button", name="Add a species").click()
    dashboard.settle()
    expect(page.locator("#mixed-species-sentence")).to_contain_text("'<i>snapper</i>'")

    for bad, problem in (("-1", "must be greater than 0"), ("quick", "'quick' is not a number")):
        enter(dashboard, "Growth rate r, row 2", bad)
        expect(dashboard.message).to_contain_text(f"row 2 (fast), Growth rate r: {problem}")

    dashboard.open(page.url)
    cells = page.locator("#ms-species input").evaluate_all("boxes => boxes.map(box => box.value)")
    assert cells == [
        *("<i>snapper</i>", "0.2", "50000", "1.5"),
        *("fast", "1", "10000", "1"),
        *("species 3", "0.5", "10000", "1"),
    ]


def test_the_curve_follows_the_thumb_and_the_paper_s_table_is_shown(dashboard):
    dashboard.open("/mixed-species?iterations=100&v=1")
    dashboard.traces("ms-curve")
    dashboard.page.evaluate("hcr.drag('rule.k', 2.5)")
    dashboard.page.wait_for_function(
        "() => document.querySelector('#ms-curve .js-plotly-plot').data[2].x[1] === -0.4"
    )
    dragged = dashboard.traces("ms-curve")[2]["y"]
    dashboard.set("rule.k", 2.5)
    # 0.8 x (1 + 2.5 x trend), at trends of -50%, -40%, 0 and 50%.
    assert dragged == pytest.approx([0, 0, 0.8, 1.8])
    assert dashboard.traces("ms-curve")[2]["y"] == pytest.approx(dragged)

    dashboard.tab("The paper", "Its table of results")
    heavy = dashboard.page.locator("#ms-table tr", has_text="Heavy").first
    heavy.wait_for()
    expect(heavy).to_contain_text("83%")
    dashboard.tab("Choosing k")
    assert len(dashboard.traces("ms-k-failure")) == 8
