"""The address at which phones can reach this server. Finding it sends nothing over the network."""

import os
import socket
from contextlib import suppress
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import psutil
import segno

from engine.basics.errors import InputError

_MAX_ADDRESS = 200
# Containers, virtual machines and tunnels have networks that no phone is on.
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "wg")
_CONTAINER_MARKS = ("/.dockerenv", "/run/.containerenv")
_LOOPBACK_ONLY = (
    "Phones cannot reach this server, because it listens on this computer only. Stop it, start it "
    "again with “hcr-explorer serve --host 0.0.0.0”, and reload this page. The room stays open."
)
_NO_NETWORK = "This computer is on no network. Join the Wi-Fi that the phones use, then reload."
_IN_CONTAINER = (
    "The server runs in a container, which cannot see this computer's address on the Wi-Fi. "
    "Publish its port with “-p 8050:8050”, and type that address under “Phones cannot connect?”."
)


def invitation(code: str, page: str, listening_on: str, chosen: str = "") -> dict[str, Any]:
    """`page` is the address in the facilitator's browser, and `chosen` one that they typed."""
    found, problem = _addresses(page, listening_on)
    if chosen:
        found, problem = [_checked(chosen), *found], ""
    if not found:
        return {"problem": problem, "others": []}
    address, *others = dict.fromkeys(each.rstrip("/") for each in found)
    link = f"{address}/join#{code}"
    picture = segno.make_qr(link, error="m").svg_data_uri(border=4, light="white", omitsize=True)
    return {"address": address, "link": link, "qr": picture, "others": others, "problem": problem}


def _addresses(page: str, listening_on: str) -> tuple[list[str], str]:
    if public := os.environ.get("HCR_PUBLIC_URL"):
        return [_checked(public)], ""
    seen = urlsplit(_checked(page))
    # Whatever the facilitator came through, such as a proxy, serves the phones too.
    if not _is_this_computer(seen.hostname or ""):
        return [page], ""
    everywhere = listening_on in ("", "0.0.0.0", "::")
    if not everywhere and _is_this_computer(listening_on):
        return [], _LOOPBACK_ONLY
    hosts = network_addresses() if everywhere else [listening_on]
    port = f":{seen.port}" if seen.port else ""
    found = [f"{seen.scheme}://{f'[{h}]' if ':' in h else h}{port}{seen.path}" for h in hosts]
    if any(map(os.path.exists, _CONTAINER_MARKS)):
        return found, _IN_CONTAINER
    return found, "" if found else _NO_NETWORK


def network_addresses() -> list[str]:
    """This computer's own IPv4 addresses, the likeliest first."""
    found = []
    with suppress(OSError):
        states = psutil.net_if_stats()
        for name, entries in psutil.net_if_addrs().items():
            is_up = name not in states or states[name].isup
            for entry in entries if is_up else []:
                if entry.family == socket.AF_INET and not _is_this_computer(entry.address):
                    unlikely = name.lower().startswith(_VIRTUAL)
                    found.append((ip_address(entry.address).is_link_local, unlikely, entry.address))
    return [address for *_, address in sorted(found, key=lambda each: each[:2])]


def _is_this_computer(host: str) -> bool:
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host.rpartition(".")[2] == "localhost"


def _checked(address: str) -> str:
    whole = address if "://" in address else f"http://{address}"
    with suppress(ValueError):
        parts = urlsplit(whole)
        is_plain = whole.isprintable() and not set(whole) & set(" ?#") and parts.port != 0
        is_web = parts.scheme in ("http", "https") and parts.hostname
        if is_web and is_plain and len(whole) <= _MAX_ADDRESS:
            return whole.rstrip("/").removesuffix("/join")
    raise InputError(
        f"'{address[:_MAX_ADDRESS]}' is not an address. Write it like http://192.168.1.20:8050."
    )
