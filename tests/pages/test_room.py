"""Rooms through the server's routes: who may do and see what, and the limits."""

import json
import socket
import time
from types import SimpleNamespace

import pandas as pd
import pytest

import hcr_explorer as hcr
from app import server
from callbacks.pages.join import show
from callbacks.pages.workshop import addresses, routes
from components.formats import percent
from components.page import View
from components.pages.join.layout import PAGE
from engine.scenarios.files import from_table, preset_names
from engine.workshop import rooms
from engine.workshop.candidates import Candidate
from engine.workshop.formats import from_file
from tests.support.room import Phone, Projector

SMALL = {"iterations": 20, "years": 12}
START = Candidate("Today", hcr.load("halibut-sporadic", SMALL | {"title": "Our secret bank"}))
HARDER = {"rule.ftarget": 0.2}


def post(route, body):
    return server.test_client().post(route, json=body).json


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HCR_ROOMS_DIR", str(tmp_path / "rooms"))
    return tmp_path / "rooms"


@pytest.fixture
def projector():
    opened = Projector(post, [START.entry()])
    opened.open()
    return opened


def join(projector, group="Fishers"):
    return Phone(post, projector.room["code"], group)


def on_disk(folder):
    return b"".join(path.read_bytes() for path in folder.iterdir())


def test_only_the_facilitator_can_accept_dismiss_ask_reveal_or_close(projector):
    phone, stranger = join(projector), Projector(post, [START.entry()])
    phone.propose(HARDER)
    asked = projector.ask("approval")
    phone.send("answer", round=asked, answer={"Today": 1})
    before, proposal = projector.room, phone.room["proposals"][0]["id"]
    stranger.open()
    for key in (phone.key, phone.room_id, before["code"], "", None, stranger.key):
        participant = Projector(post, [START.entry()])
        participant.key = key
        for action, id in (("accept", proposal), ("dismiss", proposal), ("ask", "0" * 32)):
            participant.act(action, id=id, kind="points")
        for action in ("reveal", "cancel-round", "close-room"):
            participant.act(action, id=asked)
        assert participant.room is None
        assert participant.held == {"shortlist": [START.entry()], "minutes": []}
        assert "refused" in post("/_room/invitation", {"key": key, "page": "http://localhost"})
    assert projector.room == before


def test_nobody_can_read_an_answer_before_it_is_revealed(projector):
    first, second = join(projector), join(projector, "Divers")
    asked = projector.ask("points")

    def what_others_see():
        return second.room, projector.room, projector.act("refresh"), projector.act("save")

    first.send("answer", round=asked, answer={"risk": 7, "catch": 3})
    seen = what_others_see()
    first.send("answer", round=asked, answer={"icv": 10})
    assert what_others_see() == seen
    assert (first.room["answer"], second.room["answer"]) == ({"icv": 10}, None)
    assert projector.room["answers"] == 1
    projector.act("cancel-round", id=asked)
    assert (second.room["result"], projector.held["minutes"]) == (None, [])


def test_a_group_weighs_the_mean_of_its_devices_and_each_counts_once(projector):
    one, two, diver = join(projector), join(projector, " fishers"), join(projector, "Divers")
    asked = projector.ask("points")
    for bad in ({"risk": 9}, {"risk": 11, "catch": -1}, {"risk": 10.0}, {"x": 10}, [10], None):
        assert "refused" in one.send("answer", round=asked, answer=bad)
    one.send("answer", round=asked, answer={"icv": 10})
    one.send("answer", round=asked, answer={"risk": 1, "catch": 9})
    one.send("join", code=projector.room["code"].lower(), group="Fishers")
    two.send("answer", round=asked, answer={"risk": 4, "catch": 6})
    diver.send("answer", round=asked, answer={"risk": 10})
    typed = {"name": "Absent", "weights": {"catch": 1}}
    reply = projector.act("reveal", id=asked, settings={"view.groups": [typed]})
    weights = {
        group["name"]: {name: points for name, points in group["weights"].items() if points}
        for group in reply["changes"]["view.groups"]
    }
    assert weights == {
        "Fishers": {"risk": 2.5, "catch": 7.5},
        "Divers": {"risk": 10},
        "Absent": {"catch": 1},
    }
    assert "view.groups" not in projector.act("reveal", id=asked)["changes"]
    projector.ask("points")
    assert "has ended" in diver.send("answer", round=asked, answer={"icv": 10})["refused"]
    assert (projector.room["devices"], projector.room["answers"]) == (3, 0)


def test_a_proposal_keeps_the_facilitators_assumptions_and_counts_once(projector):
    phone = join(projector)
    for _ in range(2):
        phone.propose(HARDER | {"seed": 9, "stock.halibut.blim": 1}, id="1" * 32, name="Today")
    (proposal,) = projector.room["minutes"]
    projector.act("accept", id=proposal["id"])
    projector.act("rename", name="Today (2)", to="Ours")
    projector.act("accept", id=proposal["id"])
    _, accepted = projector.held["shortlist"]
    assert (accepted["name"], accepted["proposer"]) == ("Ours", "Fishers")
    assert from_table(accepted["scenario"]) == hcr.load(START.scenario, HARDER)
    assert "Ftarget" in phone.propose({"rule.ftarget": -1})["refused"].title()


@pytest.mark.parametrize("name", preset_names())
def test_a_phone_shows_and_sends_a_rule_for_every_fishery(name):
    start = Candidate("Today", hcr.load(name, SMALL))
    projector = Projector(post, [start.entry()])
    phone = Phone(post, projector.open(), "Fishers")
    shown = show(View(PAGE, {"view.room": phone.room_id}))
    slider = next(item for item in shown["join-rule.items"] if "max" in item)
    settings = {"view.room": phone.room_id, slider["key"]: slider["value"] or slider["max"]}
    assert phone.propose(settings) == {"sent": True}
    projector.act("accept", id=phone.room["proposals"][0]["id"])
    assert from_table(projector.held["shortlist"][1]["scenario"]) == View(PAGE, settings).scenario
    risk, catch, *_ = (card["readings"][1]["text"] for card in shown["join-cards.cards"])
    row = hcr.run(start.scenario).iloc[-1]
    three_figures = float(f"{row.catch:.3g}")
    assert (risk, catch) == (percent(row["risk"]), f"{three_figures:,.0f} t")


def test_one_room_sees_nothing_of_another(projector):
    other = Projector(post, [START.entry()])
    ours, theirs = join(projector), Phone(post, other.open(), "Others")
    before = other.room, theirs.room
    ours.propose(HARDER)
    asked = projector.ask("approval")
    assert (other.room, theirs.room) == before
    theirs.room_id = ours.room_id
    assert theirs.room is None
    assert "refused" in theirs.propose(HARDER)
    assert "refused" in theirs.send("answer", round=asked, answer={})


def test_codes_cannot_be_found_by_trying(projector, monkeypatch):
    code, early = projector.room["code"], join(projector)
    for _ in range(rooms.MAX_WRONG_CODES_A_MINUTE):
        assert "No open room" in Phone(post, "AAAA-AAAA", "Guess").joining["refused"]
    assert "Wait a minute" in Phone(post, code, "Guess").joining["refused"]
    assert early.propose(HARDER) == {"sent": True}
    assert show(View(PAGE, {"view.room": code}))["join-cards.cards"] is None
    later = time.time() + 61
    monkeypatch.setattr(rooms.time, "time", lambda: later)
    assert Phone(post, code, "Late").room["group"] == "Late"


def test_each_limit_is_refused_by_name(projector, monkeypatch):
    phone = join(projector)
    replies = [phone.propose({"rule.ftarget": n / 10}) for n in range(4)]
    assert "3 rules waiting" in replies[-1]["refused"]
    assert "at most 20 kB" in phone.propose({}, name="x" * 20_000)["refused"]
    assert "needs a name" in join(projector, " \t").joining["refused"]
    for limit in ("DEVICES", "PROPOSALS", "ROOMS"):
        monkeypatch.setattr(rooms, f"MAX_{limit}", 1)
    monkeypatch.setattr(rooms, "MAX_ROUNDS", 0)
    assert "room is full" in join(projector).joining["refused"]
    projector.act("dismiss", id=phone.room["proposals"][0]["id"])
    assert "limit of 1 proposals" in phone.propose({"rule.ftarget": 0.7})["refused"]
    assert "0 rounds" in projector.act("ask", kind="points", id="0" * 32)["message"]["text"]
    late = Projector(post, [START.entry()])
    assert "its limit" in late.act("open-room", name="")["message"]["text"]
    monkeypatch.setattr(rooms, "MAX_FISHERY_BYTES", 100)
    assert "fishery may be at most" in late.act("open-room", name="")["message"]["text"]


@pytest.mark.parametrize("end", ["closed", "expired"])
def test_nothing_of_a_room_is_left_on_the_disk(projector, folder, monkeypatch, end):
    phone = join(projector, "Longliners")
    phone.propose(HARDER)
    assert b"secret bank" in on_disk(folder)
    assert projector.key.encode() not in on_disk(folder)
    if end == "closed":
        projector.act("close-room")
        assert [minute["group"] for minute in projector.held["minutes"]] == ["Longliners"]
    else:
        later = time.time() + rooms.HOURS * 3600
        monkeypatch.setattr(rooms.time, "time", lambda: later)
        monkeypatch.setattr(routes, "_next_sweep", 0)
        server.test_client().get("/healthz")
    assert b"secret bank" not in on_disk(folder)
    assert b"Longliners" not in on_disk(folder)
    assert (projector.room, phone.room) == (None, None)


def test_without_a_room_the_server_keeps_nothing(folder, monkeypatch):
    projector = Projector(post, [START.entry()])
    assert "file" in projector.act("save")
    assert "No open room" in Phone(post, "AAAAAAAA", "Early").joining["refused"]
    monkeypatch.setenv("HCR_ROOMS", "off")
    assert "turned off" in projector.act("open-room", name="")["message"]["text"]
    assert not folder.exists()
    monkeypatch.delenv("HCR_ROOMS")
    folder.write_text("A file is in the way.")
    assert "HCR_ROOMS_DIR" in projector.act("open-room", name="")["message"]["text"]


def test_the_file_and_the_report_record_the_meeting_as_text(projector, tmp_path):
    markup = "=1+1 <img src=x>"
    phone = join(projector, markup)
    phone.propose(HARDER, name="Bold")
    projector.act("dismiss", id=phone.room["proposals"][0]["id"])
    asked = projector.ask("approval")
    phone.send("answer", round=asked, answer={"Today": 0})
    join(projector).send("answer", round=asked, answer={"Today": 1})
    projector.act("reveal", id=asked)
    saved = tmp_path / "workshop.json"
    saved.write_text(projector.act("save")["file"]["text"], encoding="utf-8")
    assert [m.kind for m in from_file(saved.read_bytes()).minutes] == ["proposal", "approval"]
    assert json.loads(saved.read_bytes())["format"] == 2

    report, book = tmp_path / "report.html", tmp_path / "tables.xlsx"
    hcr.report(saved, report, stress=False, excel=book)
    text = report.read_text(encoding="utf-8").partition("What the room said")[2][:3000]
    for wanted in ("not a secure ballot", "Dismissed", "1 of 2", "=1+1 &lt;img src=x&gt;"):
        assert wanted in text
    assert pd.read_excel(book, "Rounds")[["group", "total"]].values.tolist() == [
        [markup, 0],
        ["Fishers", 1],
    ]


@pytest.fixture
def interfaces(monkeypatch):
    found = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.0.2.9", "wlan0": "192.0.2.20"}
    entries = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in found.items()}
    monkeypatch.setattr(addresses.psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(
        addresses.psutil, "net_if_stats", lambda: {"eth0": SimpleNamespace(isup=False)}
    )
    monkeypatch.setattr(addresses, "_CONTAINER_MARKS", ())


@pytest.mark.usefixtures("interfaces")
@pytest.mark.parametrize(
    ("page", "listening_on", "chosen", "address"),
    [
        ("http://127.0.0.1:8050", "0.0.0.0", "", "http://192.0.2.20:8050"),
        ("http://0.0.0.0:8050/hcr", "::", "", "http://192.0.2.20:8050/hcr"),
        ("https://fish.test/hcr", "127.0.0.1", "", "https://fish.test/hcr"),
        ("http://localhost:8050", "127.0.0.1", "192.0.2.7:80/join", "http://192.0.2.7:80"),
    ],
)
def test_the_invitation_has_an_address_that_phones_can_reach(page, listening_on, chosen, address):
    invitation = addresses.invitation("BCDF2345", page, listening_on, chosen)
    assert (invitation["link"], invitation["problem"]) == (f"{address}/join#BCDF2345", "")
    assert invitation["qr"].startswith("data:image/svg+xml")


@pytest.mark.usefixtures("interfaces")
def test_a_server_on_loopback_says_how_to_change_that(monkeypatch):
    invitation = addresses.invitation("BCDF2345", "http://localhost:8050", "127.0.0.1")
    assert "--host 0.0.0.0" in invitation["problem"]
    assert "qr" not in invitation
    with pytest.raises(hcr.InputError, match="not an address"):
        addresses.invitation("BCDF2345", "http://localhost", "::1", "file:///notes")
    monkeypatch.setenv("HCR_PUBLIC_URL", "https://fish.test/")
    assert addresses.invitation("B", "http://localhost", "::1")["address"] == "https://fish.test"
