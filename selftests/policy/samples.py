# SPDX-License-Identifier: GPL-2.0
"""Lines as text and as netlink attributes, written out independently of xechoctl."""

import re
import socket

from lib import ROOT

NET = bytes.fromhex("49 0001 0200 5e00 5301 00")
HOP = bytes.fromhex("49 0001 0200 5e00 5302 00")
MAC = bytes.fromhex("02005e005302")


def constant(header, name):
    return int(re.search(rf"#define {name} (\d+)", (ROOT / header).read_text())[1])


def source(text):
    """The attributes for "any", "192.0.2.0/24", "2001:db8::/32" or the NSAP prefix "4900/12"."""
    if text == "any":
        return {"family": "any"}
    address, bits = text.split("/")
    if ":" in address:
        family, prefix = "ipv6", socket.inet_pton(socket.AF_INET6, address)
    elif "." in address:
        family, prefix = "ipv4", socket.inet_aton(address)
    else:
        family, prefix = "nsap", bytes.fromhex(address)
    return {"family": family, "prefix": prefix, "prefix-len": int(bits)}


def allow(kinds, prefix, **more):
    return {"type": "allow", "kinds": set(kinds.split(",")), **source(prefix), **more}


def many(count, first=0):
    return [allow("index", f"10.0.{n >> 8}.{n & 255}/32") for n in range(first, first + count)]


PROBE_ON = {"type": "probe", "enabled": 1}

# Every attribute and form of line, as "save" writes them and in its order.
EVERY_LINE = {
    "probe on": PROBE_ON,
    "rate 500 per-source 50": {"type": "rate", "rate-total": 500, "rate-per-source": 50},
    "link * by-name off": {"type": "link", "dev": "*", "by-name": 0},
    "link eth0 accept off by-name on by-description on domain Red_1.a-b clnp on clnp-mtu 512": {
        "type": "link", "dev": "eth0", "accept": 0, "by-name": 1, "by-description": 1,
        "domain": "Red_1.a-b", "clnp": 1, "clnp-mtu": 512},
    "allow address,clnp from any": allow("address,clnp", "any"),
    "allow neighbor from 0.0.0.0/0": allow("neighbor", "0.0.0.0/0"),
    "allow name,index from 192.0.2.0/24": allow("name,index", "192.0.2.0/24"),
    "allow clnp from 49.0001": allow("clnp", "490001/24"),
    "allow clnp from 49.10/12": allow("clnp", "4910/12"),
    "allow index from 2001:db8::/32 dev eth*": allow("index", "2001:db8::/32", dev="eth*"),
    "clnp forwarding on": {"type": "clnp-forwarding", "enabled": 1},
    "clnp selectors 0 255": {"type": "clnp-selectors", "request-selector": 0,
                             "reply-selector": 255},
    "clnp net 49.0001.0200.5e00.5301.00": {"type": "clnp-net", "net": NET},
    "clnp net 49.0001.0200.5e00.5301.00 dev eth0": {"type": "clnp-net", "net": NET, "dev": "eth0"},
    "clnp neighbor 49.0001.0200.5e00.5302.00 lladdr 02:00:5e:00:53:02 dev eth0": {
        "type": "clnp-neighbor", "net": HOP, "lladdr": MAC, "dev": "eth0"},
    "clnp route default via 02:00:5e:00:53:02 dev eth0": {
        "type": "clnp-route", "lladdr": MAC, "dev": "eth0"},
    "clnp route 49.0002 via 49.0001.0200.5e00.5302.00 dev eth0": {
        "type": "clnp-route", "prefix": b"\x49\0\2", "prefix-len": 24, "via": HOP, "dev": "eth0"},
    "clnp route 49.0003 discard": {
        "type": "clnp-route", "prefix": b"\x49\0\3", "prefix-len": 24, "discard": True},
    "clnp route 49.0003 discard dev eth0": {
        "type": "clnp-route", "prefix": b"\x49\0\3", "prefix-len": 24, "discard": True,
        "dev": "eth0"},
}
EVERY_LINE_TEXT = "".join(line + "\n" for line in EVERY_LINE)

# Takes back all of the above, by the keys alone.
EVERY_KEY_TEXT = """\
delete probe
delete rate
delete link *
delete link eth0
delete allow from any
delete allow from 0.0.0.0/0
delete allow from 192.0.2.0/24
delete allow from 49.0001
delete allow from 49.1
delete allow from 2001:db8::/32 dev eth*
delete clnp forwarding
delete clnp selectors
delete clnp net 49.0001.0200.5e00.5301.00
delete clnp net 49.0001.0200.5e00.5301.00 dev eth0
delete clnp neighbor 49.0001.0200.5e00.5302.00 dev eth0
delete clnp route default dev eth0
delete clnp route 49.0002 dev eth0
delete clnp route 49.0003
delete clnp route 49.0003 dev eth0
"""

_TYPED = """\
# Caf\u00e9's router

PROBE On
Rate 0x1f4   Per-Source 050 # not octal
link '*' BY-NAME OFF
link "eth0" CLNP-MTU 0x200 clnp on domain Red_1.a-b
link eth0 by-description on by-name on accept off
allow CLNP , address from ANY dev *
allow Neighbour from 0.0.0.0/0
allow index, name from 192.0.2.0/24
allow clnp from 490001
allow clnp from 49.1
allow index from 2001:0DB8:0::/32 dev eth*
CLNP forwarding on
clnp selectors 0 0xFF
clnp net 49000102005E00530100
clnp net 49.00.01.02.00.5e.00.53.01.00 dev eth0
clnp NEIGHBOUR 49.0001.0200.5e00.5302.00 lladdr 02-00-5E-00-53-02 dev eth0
clnp route Default via 0200.5e00.5302 dev eth0
clnp route 49.0002/24 via 49.0001.0200.5e00.5302.00 dev eth0
clnp route 490003 Discard
clnp route 49.0003 discard dev eth0
"""

# The same policy, as people and their editors write it.
AS_SAVED = {
    "typed": _TYPED.encode(),
    "notepad": ("\ufeff" + _TYPED.replace("\n", "\r\n").rstrip()).encode(),
    "utf-16-le": ("\ufeff" + _TYPED.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16-be-no-mark": _TYPED.encode("utf-16-be"),
    "latin-1-tabs-cr": _TYPED.replace(" ", "\t").replace("\n", " \r").encode("latin-1"),
    "no-break-spaces": _TYPED.replace(" ", "\u00a0").encode(),
}
