from playwright.sync_api import expect


def test_chokes_and_the_calculator(dashboard):
    dashboard.open("/mixed-fishery?fishery=biscay-single-fleet&v=1")
    page = dashboard.page
    expect(page.locator("#mixed-fishery-sentence")).to_contain_text(
        "Fleets leave 0% of their quota unused"
    )
    dashboard.set("rule.name", "ices")
    ices, multistock = dashboard.traces("mf-uptake")
    assert ices["y"][0] < 0.7 < multistock["y"][0]

    dashboard.tab("Over time")
    page.locator("#mf-f").get_by_role("button", name="Table").click()
    expect(page.locator("#mf-f table")).to_contain_text("Megrim: ICES rule")

    dashboard.tab("Fleets", "Choke stocks")
    dashboard.set("view.stock", "MEG")
    dashboard.set("stock.MEG.ftarget", 0.1)
    expect(page.locator("#mixed-fishery-results .sentence")).to_contain_text("Megrim")
    expect(page.locator("#mf-choke")).to_contain_text("Megrim, 100%")

    dashboard.tab("The paper", "The rule in three steps")
    for row, f in enumerate((0.12, 0.25, 0.4), start=1):
        dashboard.set(f"view.typed.{row}.f", f)
    page.reload()
    expect(page.locator("#mf-step-sentence")).to_contain_text("lowers that to 0.975")
    expect(page.locator("#mf-advice")).to_contain_text("0.117")


def test_the_32_scenarios_can_be_cancelled_and_resumed(dashboard):
    dashboard.open("/mixed-fishery?fishery=biscay-single-fleet&view.tab=scenarios&years=5&v=1")
    job = dashboard.page.locator("#study-scenarios")
    expect(job.get_by_role("progressbar")).to_be_visible()
    job.get_by_role("button", name="Cancel").click()
    expect(job).to_contain_text("Cancelled")
    job.get_by_role("button", name="Simulate the 32 scenarios").click()
    dashboard.page.locator("#study-scenarios[data-state=done]").wait_for(state="attached")
    expect(dashboard.page.locator("#mf-case-table tbody tr")).to_have_count(32)
    assert dashboard.traces("mf-stock-uptake")[-1]["name"] == "Full uptake"
