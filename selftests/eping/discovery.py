# SPDX-License-Identifier: GPL-2.0
"""--scan, and proxies that are prefixes. See office.py and peer.py for the networks."""

import json
import re

from lib import case, cases, contains, eq, fixture, main
from lib.clientcheck import json_events, select
from office import Office
from peer import finish, peer


@fixture
def office():
    made = Office()
    # The second is out of reach, unless the first keeps the scan going.
    made.router.ip("link add far0 index 1000 type veth peer name far1 index 2000")
    return made


def existing():
    return sorted(link["ifindex"] for link in json.loads(office().router.ip("link show", "-j")))


def listed(output):
    return re.findall(r"^(\S+) index (\d+) ", output, re.M)


@case
def a_scan_lists_what_ip_link_lists():
    eping = office().run("--scan --rate 50000 192.0.2.2", 0)
    eq(listed(eping.stdout), [("192.0.2.2", str(index)) for index in existing()])
    contains(eping.stdout, f"\n{len(existing())} targets: ")
    eq(eping.stderr, "")


@case
def json_has_nothing_else_either():
    events = json_events(office().run("--scan -j --rate 50000 2001:db8::2 1-12", 0).stdout, 0)
    eq([int(e["detail"]["value"]) for e in events[:-1]], [i for i in existing() if i <= 12])
    eq(select(events, "statistics"), events[:-1])


@case
def up_and_down_filter_a_scan():
    eq(listed(office().run("--scan --down 192.0.2.2 12 1 13", 0).stdout), [("192.0.2.2", "12")])
    eq(listed(office().run("--scan --up 192.0.2.2 12 1 13", 0).stdout), [("192.0.2.2", "1")])
    eq(listed(office().run("--scan 192.0.2.2 13", 4).stdout), [])


@case
def a_scan_asks_again_and_admits_to_gaps():
    eping = peer().start("--scan -v -W 0.001 -i 100 192.0.2.2 1-2")
    first = peer().request()
    peer().reply(first)
    eping.wait_output("index 1 is up")
    eq(eping.stop(), 1)
    contains(eping.stderr, "may be incomplete: 1 of 2 queries")
    eping = peer().start("--scan 192.0.2.2 1")
    requests = [peer().request() for _ in range(3)]
    for request in reversed(requests):
        peer().reply(request)
    eq(listed(finish(eping, 0)), [("192.0.2.2", "1")])


@cases(ipv4=("192.0.2.16/29", [f"192.0.2.{n}" for n in range(17, 23)]),
       pair=("192.0.2.8/31", ["192.0.2.8", "192.0.2.9"]),
       ipv6=("2001:db8::4/126", [f"2001:db8::{n}" for n in (5, 6, 7)]),
       largest=("2001:db8::1000/116", [f"2001:db8::{n:x}" for n in range(0x1001, 0x2000)]))
def a_prefix_stands_for_its_hosts(setting):
    prefix, hosts = setting
    eping = peer().start(f"-c 1 --rate 20000 {prefix} 7")
    for _ in hosts:
        peer().reply(peer().request())
    eq(listed(finish(eping, 0)), [(host, "7") for host in hosts])


main()
