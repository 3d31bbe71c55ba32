"""Runs that do not fit a request, on a server with 4 GB of memory."""

import pytest
from playwright.sync_api import expect

import hcr_explorer as hcr
from tests.support.serving import Server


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
    expect(page.locator("#long-lived-cards")).to_contain_text(f"{round(catch, -1):,.0f} t")
    expect(page.get_by_role("link", name="Our results")).to_have_attribute("href", "/validation")
