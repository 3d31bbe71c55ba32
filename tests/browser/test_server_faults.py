import re
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from tests.support.serving import Server

SMALL = "/long-lived?iterations=50&years=30&v=1"
ANSWERS = "**/_dash-update-component*"
# As Safari does, only sooner and for less long.
LIMITED_HISTORY = """{
  const replace = history.replaceState.bind(history);
  let calls = [];
  history.replaceState = (...args) => {
    calls = calls.filter((time) => performance.now() - time < 1500);
    if (calls.length >= 4) throw new DOMException("Too many calls", "SecurityError");
    calls.push(performance.now());
    replace(...args);
  };
}"""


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


def test_a_request_of_millions_of_values_is_refused_unparsed(server):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)
    body = "[" + "[]," * 2_000_000 + "[]]"
    connection.request("POST", "/_jobs/study", body, {"Content-Type": "application/json"})
    assert connection.getresponse().status == 413


def test_a_page_under_a_path_prefix_outlives_a_restart(new_dashboard):
    with Server(HCR_PATH_PREFIX="/fish/hcr") as server:
        dashboard = new_dashboard(f"{server.url}/fish/hcr")
        dashboard.open(SMALL)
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
        # The page would go on asking for its sliders' tracks.
        dashboard.page.goto("about:blank")
        assert all("ERR_CONNECTION" in error for error in dashboard.errors)
        dashboard.errors.clear()


def test_figures_appear_after_the_chart_library_once_fails_to_load(dashboard):
    dashboard.page.route("**/plotly.min.js*", lambda route: route.abort(), times=1)
    dashboard.open(SMALL)
    assert "ICES rule" in [trace["name"] for trace in dashboard.traces("ll-ssb")]
    assert dashboard.errors == ["Failed to load resource: net::ERR_FAILED"]
    dashboard.errors.clear()


def assert_back_at_the_start_and_working(dashboard):
    expect(dashboard.message).to_contain_text("back at its last good settings")
    expect(dashboard.slider("rule.ftarget")).to_have_value("0.05")
    assert "ftarget" not in dashboard.page.url
    before = dashboard.page.locator("#long-lived-cards").text_content()
    dashboard.set("rule.ftarget", 0.1)
    expect(dashboard.page.locator("#long-lived-cards")).not_to_have_text(before)
    # The browser and Dash both log the failed request.
    dashboard.errors.clear()


def test_the_page_goes_on_after_a_refused_request(dashboard):
    dashboard.open(SMALL)
    dashboard.page.route(ANSWERS, lambda route: route.fulfill(status=413), times=1)
    dashboard.slider("rule.ftarget").fill("0.2")
    expect(dashboard.message).to_contain_text("more data than the server accepts")
    assert_back_at_the_start_and_working(dashboard)


def test_a_request_that_has_failed_twice_is_not_sent_again(dashboard):
    dashboard.open(SMALL)
    sent = []

    def die_on_that_setting(route):
        if '"rule.ftarget":0.2' not in route.request.post_data:
            return route.fallback()
        sent.append(route.request)
        return route.abort()

    dashboard.page.route(ANSWERS, die_on_that_setting)
    dashboard.slider("rule.ftarget").fill("0.2")
    assert_back_at_the_start_and_working(dashboard)
    assert len(sent) == 2


def test_a_held_arrow_key_ends_on_a_true_link_where_the_browser_limits_history(dashboard):
    dashboard.context.add_init_script(LIMITED_HISTORY)
    dashboard.open(SMALL)
    dashboard.slider("rule.ftarget").evaluate(
        """(slider) => { for (let presses = 0; presses < 30; presses++) {
          slider.stepUp();
          slider.dispatchEvent(new Event("change"));
        } }"""
    )
    dashboard.settle()
    expect(dashboard.slider("rule.ftarget")).to_have_value("0.2")
    expect(dashboard.page).to_have_url(re.compile(r"rule\.ftarget=0\.2&v=2$"))
