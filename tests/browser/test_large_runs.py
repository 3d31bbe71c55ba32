"""Runs that do not fit a request, on a server with 4 GB of memory."""

import pytest
from playwright.sync_api import expect

import hcr_explorer as hcr
from tests.support.serving import Server, on_a_card


@pytest.fixture(scope="module")
def dashboard_url(chromium):
    with Server(HCR_MEMORY_MB="4000") as server:
        yield server.url


def test_a_run_too_large_for_the_server_is_refused_at_once(dashboard_url, new_dashboard):
    dashboard = new_dashboard(dashboard_url)
    dashboard.open("/mixed-species?years=300&iterations=20&v=2")
    dashboard.set("iterations", 10_000)
    expect(dashboard.message).to_contain_text("10,000 futures over 300 years of 3 stocks")
    expect(dashboard.message).to_contain_text("Lower Simulated futures or Years")
    assert "iterations=20&" in dashboard.page.url

    dashboard.open("/mixed-species?iterations=10000&years=300&v=1")
    expect(dashboard.message).to_contain_text("Left out of this link: years")
    assert "years" not in dashboard.page.url


def test_a_large_run_answers_provisionally_and_then_as_a_long_job(dashboard_url, new_dashboard):
    dashboard = new_dashboard(dashboard_url)
    page = dashboard.page
    page.goto(f"{dashboard_url}/long-lived?iterations=10000&years=220&view.tab=sources&v=1")
    status = page.locator(".messages .status")
    expect(status).to_contain_text("Provisional: 100 futures")
    expect(status).to_contain_text("large run")
    dashboard.settle()
    expect(status).to_have_count(0)
    catch = hcr.sweep("halibut-sporadic", {"years": [220]}, {"iterations": 10_000}).catch[0]
    expect(page.locator("#long-lived-cards")).to_contain_text(on_a_card(catch))
    expect(page.get_by_role("link", name="Our results")).to_have_attribute("href", "/validation")


def fail_requests(page, holding):
    def answer(route):
        return route.fulfill(status=413) if holding in route.request.post_data else route.fallback()

    page.route("**/_dash-update-component*", answer)


def test_a_link_whose_full_run_fails_stays_marked_as_provisional(dashboard_url, new_dashboard):
    dashboard = new_dashboard(dashboard_url)
    fail_requests(dashboard.page, '"quick":false')
    dashboard.page.goto(f"{dashboard_url}/long-lived?iterations=9000&years=200&v=2")
    status = dashboard.page.locator(".messages .status")
    expect(status).to_have_text("Provisional: 100 futures only, as the full run failed.")
    expect(dashboard.message).not_to_contain_text("last good settings")
    expect(dashboard.control("rule.ftarget")).to_contain_text("The safe range could not be found")
    assert "iterations=9000" in dashboard.page.url
    dashboard.errors.clear()


def test_a_failure_over_provisional_results_returns_to_whole_ones(dashboard_url, new_dashboard):
    dashboard = new_dashboard(dashboard_url)
    page = dashboard.page
    dashboard.open("/long-lived?iterations=50&years=210&v=2")
    fail_requests(page, '"rule.ftarget":0.2')
    page.evaluate("hcr.change({iterations: 10000})")
    expect(page.locator(".messages .status")).to_contain_text("Provisional")
    dashboard.slider("rule.ftarget").fill("0.2")
    expect(dashboard.message).to_contain_text("back at its last good settings")
    dashboard.settle()
    expect(page.locator(".messages .status")).to_have_count(0)
    assert "iterations=50&" in page.url
    dashboard.errors.clear()
