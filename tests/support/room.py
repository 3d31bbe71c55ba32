"""A room's facilitator and phones as requests, without browsers."""

import json
import secrets
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from typing import Any

Post = Callable[[str, dict[str, Any]], Any]


def over_http(port: int) -> Post:
    def post(route: str, body: dict[str, Any]) -> Any:
        with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
            connection.request(
                "POST", route, json.dumps(body), {"Content-Type": "application/json"}
            )
            return json.load(connection.getresponse())

    return post


class Projector:
    """Keeps what a browser would keep."""

    def __init__(self, post: Post, shortlist: list[Any]) -> None:
        self.post, self.key = post, secrets.token_hex(16)
        self.held: dict[str, Any] = {"shortlist": shortlist, "minutes": []}

    def act(self, do: str, **details: Any) -> Any:
        action = {"do": do, "key": self.key, "settings": {}, **self.held, **details}
        reply = self.post("/_desk", action)
        self.held |= {name: reply[name] for name in self.held if name in reply}
        return reply

    def open(self) -> str:
        self.act("open-room", name="")
        return str(self.room["code"])

    def ask(self, kind: str) -> str:
        self.act("ask", kind=kind, id=secrets.token_hex(16))
        return str(self.room["round"]["id"])

    @property
    def room(self) -> Any:
        return self.post("/_room/projector", {"key": self.key})["room"]


class Phone:
    def __init__(self, post: Post, code: str, group: str) -> None:
        self.post, self.key = post, secrets.token_hex(16)
        self.joining = post("/_room/join", {"code": code, "key": self.key, "group": group})
        self.room_id = self.joining.get("room")

    def send(self, what: str, **body: Any) -> Any:
        return self.post(f"/_room/{what}", {"room": self.room_id, "key": self.key, **body})

    def propose(self, settings: dict[str, Any], **more: Any) -> Any:
        return self.send("propose", **{"id": secrets.token_hex(16), "settings": settings, **more})

    @property
    def room(self) -> Any:
        return self.send("phone")["room"]


def lost_in_a_full_meeting(post: Post, start: Any, people: int) -> int:
    """All join, send a rule and answer at once. How many things do not arrive exactly as sent."""
    projector = Projector(post, [start])
    code, asked = projector.open(), projector.ask("points")
    rules = {f"Group {n}": {"rule.ftarget": 0.01 + n / 500} for n in range(people)}
    answers = {group: {"risk": n % 11, "catch": 10 - n % 11} for n, group in enumerate(rules)}

    def take_part(group: str) -> None:
        phone = Phone(post, code, group)
        phone.propose(rules[group])
        phone.send("answer", round=phone.room["round"]["id"], answer=answers[group])

    with ThreadPoolExecutor(people) as pool:
        list(pool.map(take_part, rules))
    projector.act("reveal", id=asked)
    projector.act("close-room")
    *proposals, result = projector.held["minutes"]
    arrived = [(proposal["group"], proposal["settings"]) for proposal in proposals]
    arrived += [
        (tally["group"], {name: tally["totals"][name] for name in ("risk", "catch")})
        for tally in result["tallies"]
    ]
    sent = [*rules.items(), *answers.items()]
    return sum(arrived.count(each) != 1 for each in sent) + max(0, len(arrived) - len(sent))
