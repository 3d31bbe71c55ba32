from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from tests.support.serving import Server


def response_to(server, method, path, headers=None):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request(method, path, headers=headers or {})
    return connection.getresponse()


def test_the_server_allows_only_its_own_scripts(server):
    policy = response_to(server, "GET", "/").headers["Content-Security-Policy"]
    scripts = next(part for part in policy.split("; ") if part.startswith("script-src"))
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in scripts


@pytest.mark.parametrize("path", ["/_dash-update-component", "/_download/csv", "/_jobs/study"])
def test_an_oversized_request_is_refused_unread(server, path):
    headers = {"Content-Type": "application/json", "Content-Length": str(10**9)}
    assert response_to(server, "POST", path, headers).status == 413


def test_a_page_under_a_path_prefix_outlives_a_restart(new_dashboard):
    with Server(HCR_PATH_PREFIX="/fish/hcr") as server:
        dashboard = new_dashboard(f"{server.url}/fish/hcr")
        dashboard.open("/long-lived?iterations=50&years=30&v=1")
        before = dashboard.page.locator("#long-lived-cards").text_content()
        assert dashboard.traces("ll-ssb")
        assert dashboard.errors == []
        server.stop()
        dashboard.slider("rule.ftarget").fill("0.2")
        expect(dashboard.page.get_by_text("Reconnecting")).to_be_visible()
        server.start()
        dashboard.settle()
        expect(dashboard.page.locator("#long-lived-cards")).not_to_have_text(before)
        expect(dashboard.slider("rule.ftarget")).to_have_value("0.2")
        assert all("ERR_CONNECTION" in error for error in dashboard.errors)
        dashboard.errors.clear()


def test_figures_appear_after_the_chart_library_once_fails_to_load(dashboard):
    dashboard.page.route("**/plotly.min.js*", lambda route: route.abort(), times=1)
    dashboard.open("/long-lived?iterations=50&years=30&v=1")
    assert "ICES rule" in [trace["name"] for trace in dashboard.traces("ll-ssb")]
    assert dashboard.errors == ["Failed to load resource: net::ERR_FAILED"]
    dashboard.errors.clear()
