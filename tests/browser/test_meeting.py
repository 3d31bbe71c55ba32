"""A projector and three phones play a meeting."""

from html import escape

from playwright.sync_api import expect

import hcr_explorer as hcr
from engine.workshop.candidates import Candidate
from engine.workshop.formats import Workshop, from_file, to_link
from tests.support.serving import on_a_card, serious_accessibility_faults

BANK = hcr.load("halibut-sporadic", {"iterations": 50, "years": 15, "stock.blim": 30_000})
TODAY = Candidate("Today", BANK, "/long-lived", "own:Our bank")
LINK = to_link(Workshop((TODAY,), {"Our bank": BANK}))
DIVERS = "<b>Divers</b>"
FTARGETS = {"Fishers": 0.2, "Buyers": 0.08, DIVERS: 0.02}


def click(device, name, times=1):
    for _ in range(times):
        device.page.get_by_role("button", name=name).first.click()


def send_answer(phone):
    click(phone, "Send my answer")
    expect(phone.page.get_by_text("Your answer is in")).to_be_visible()


def give(phone, **points):
    for label, count in points.items():
        click(phone, f"One point {'more' if count > 0 else 'less'}: {label}", abs(count))
    send_answer(phone)


def test_a_meeting_survives_a_restart_and_a_reload(new_dashboard, server):
    projector = new_dashboard()
    screen = projector.page
    projector.open(f"/workshop#view.tab=room&view.shortlist={LINK}&v=2")
    click(projector, "Open a room")
    expect(screen.locator(".invitation")).to_contain_text("--host 0.0.0.0")
    screen.get_by_text("Phones cannot connect?").click()
    screen.get_by_label("Address for phones").fill(server.url)
    screen.keyboard.press("Enter")
    expect(screen.get_by_role("img", name="QR code")).to_be_visible()
    code = screen.locator(".code strong").text_content()

    phones = fishers, buyers, divers = [new_dashboard(width=390) for _ in FTARGETS]
    divers.page.add_init_script("Storage.prototype.setItem = () => { throw new Error('Off'); }")
    for phone, (group, ftarget) in zip(phones, FTARGETS.items(), strict=True):
        phone.open("/join" if phone is buyers else f"/join#{code}")
        if phone is buyers:
            phone.page.get_by_label("Code on the projector").fill(code.lower())
        phone.page.get_by_label("Your group's name").fill(group)
        click(phone, "Join")
        expect(phone.page.get_by_role("heading", name="Our bank")).to_be_visible()
        phone.set("rule.ftarget", ftarget)
        catch = hcr.run(BANK, {"rule.ftarget": ftarget})["catch"][0]
        expect(phone.page.locator("#join-cards")).to_contain_text(on_a_card(catch))
        click(phone, "Send this rule", times=2)
        expect(screen.locator(".arrivals li", has_text=group)).to_contain_text(on_a_card(catch))
    expect(screen.locator(".arrivals li")).to_have_count(3)
    assert serious_accessibility_faults(screen) == []
    for action in ("Accept Fishers", "Dismiss Buyers", f"Accept {DIVERS}"):
        click(projector, action)
    expect(screen.locator("#ws-list .chip")).to_have_text(["Today", "Fishers", DIVERS])
    expect(buyers.page.locator(".proposals li")).to_contain_text("Dismissed")

    click(projector, "Share ten points")
    give(fishers, Catch=10)
    give(divers, Risk=10)
    assert serious_accessibility_faults(divers.page) == []
    server.stop()
    click(buyers, "One point more: Catch", 10)
    click(buyers, "Send my answer")
    server.start()
    divers.page.reload()
    expect(divers.page.get_by_label("Points for Risk")).to_have_text("10")
    give(divers, Risk=-2, Catch=2)
    expect(screen.locator("#ws-room")).to_contain_text("3 of 3 devices answered")
    expect(screen.locator(".round-result")).to_have_count(0)
    click(projector, "Reveal the answers")
    expect(fishers.page.locator(".round-result li").first).to_have_text("Catch7.3")

    click(projector, "Mark what you could accept")
    for phone, marks in ((fishers, ["Today", "Fishers"]), (buyers, ["Today"]), (divers, [])):
        for name in marks:
            phone.page.get_by_role("checkbox", name=name).check()
        send_answer(phone)
    expect(screen.locator("#ws-room")).to_contain_text("3 of 3 devices answered")
    click(projector, "Reveal the answers")
    result = ["Today2 of 3", "Fishers1 of 3", f"{DIVERS}0 of 3"]
    expect(screen.locator(".room .round-result li")).to_have_text(result)
    screen.once("dialog", lambda dialog: dialog.accept())
    click(projector, "Close the room")
    expect(fishers.page.get_by_text("has closed")).to_be_visible()

    click(projector, "Whose priorities?")
    expect(screen.get_by_label(f"{DIVERS}: weight on Risk")).to_have_value("8")
    click(projector, "Take it home")
    with screen.expect_download() as saved:
        click(projector, "Save the workshop file")
    workshop = from_file(saved.value.path().read_bytes())
    assert [(c.proposer, c.scenario) for c in workshop.shortlist[1:]] == [
        (group, hcr.load(BANK, {"rule.ftarget": FTARGETS[group]})) for group in ("Fishers", DIVERS)
    ]
    *proposals, points, approval = workshop.minutes
    assert [p.outcome for p in proposals] == ["accepted", "dismissed", "accepted"]
    assert (points.answers, approval.answers) == (3, 3)
    with screen.expect_download() as saved:
        click(projector, "Download the report")
    assert f"{escape(DIVERS)}</td>" in saved.value.path().read_text("utf-8").split("room said")[1]
    for device in (projector, *phones):
        device.errors[:] = [error for error in device.errors if "net::ERR_" not in error]
