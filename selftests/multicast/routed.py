# SPDX-License-Identifier: GPL-2.0
"""mping across real multicast routers. Unicast goes straight, and multicast by the detour.

    server --1-- first --2-- last --5-- client
                   |           |
                   3- detour -4        link 4 has an MTU of 1300

A second link, 6, joins the server to the first router. Unicast does not take it.

Link N is 198.18.N.0/24 and 2001:db8:N::/64.
"""

import re
import signal

from lib import Netns, case, cases, contains, defer, eq, fixture, main, modprobe, tmpdir
from lib.clientcheck import json_events, select
from multicast.routers import Router, connect, via

SERVER = {4: "198.18.1.1", 6: "2001:db8:1::1"}
SECOND = {4: "198.18.6.1", 6: "2001:db8:6::1"}
OPEN = {4: "232.1.0.1", 6: "ff3e::8000:1"}
LATE = {4: "232.1.0.2", 6: "ff3e::8000:2"}
BLOCKED = {4: "232.1.0.3", 6: "ff3e::8000:3"}
ANY_SOURCE = {4: "239.1.0.1", 6: "ff18::8000:1"}


def routes(source_link, link, *tables, source=SERVER):
    return [f"from {source_link} source {source[v]} group {table[v]} to {link}"
            for table in tables for v in (4, 6)]


@fixture
def network():
    server, client = Netns("server"), Netns("client")
    first, detour, last = Router("first"), Router("detour"), Router("last")
    connect(server, "eth0", first, "west", 1)
    connect(first, "east", last, "west", 2)
    connect(first, "south", detour, "west", 3)
    connect(detour, "east", last, "south", 4)
    connect(last, "east", client, "eth0", 5)
    connect(server, "eth1", first, "north", 6)
    server.ip(via(1, 2))
    first.ip(via(2, 2) + f"route add {SECOND[4]} via {SERVER[4]}\n"
                         f"route add {SECOND[6]} via {SERVER[6]}")
    detour.ip(via(3, 1) + "link set east mtu 1300")
    last.ip(via(2, 1))
    client.ip(via(5, 1))
    first.start(routes("west", "south", OPEN, LATE, BLOCKED, ANY_SOURCE)
                + routes("north", "east", OPEN, source=SECOND))
    detour.start(routes("west", "east", OPEN, LATE, BLOCKED, ANY_SOURCE))
    last.start(routes("south", "east", OPEN, ANY_SOURCE)
               + routes("west", "east", OPEN, source=SECOND))

    config = tmpdir() / "conf"
    config.write_text("rate 1000\nresponse-rate 1000\ngroup 232.1.0.0/24\ngroup ff3e::8000:0/120\n"
                      + "".join(f"group {group}\n" for group in ANY_SOURCE.values()))
    return client, last, server.daemon(f"mpingd -f {config}", ready="ready")


def start(version, arguments):
    return network()[0].daemon(f"mping -j -i 0.1 -W 600 {SERVER[version]} {arguments}")


def await_replies(mping, channel, count=1):
    mping.wait_output(f'"event":"reply".*"channel":"{channel}"', count)


def finish(mping, status):
    eq(mping.stop(signal.SIGINT), status)
    events = json_events(mping.stdout, status, validate=False)
    return *select(events, "statistics"), events[-1]


def hops(mping):
    await_replies(mping, "multicast")
    await_replies(mping, "unicast")
    return [leg["detail"]["hops"] for leg in finish(mping, 0)[:2]]


@cases(4, 6)
def hop_counts(version):
    eq(hops(start(version, OPEN[version])), [2, 3])
    eq(hops(start(version, "--asm")), [2, 3])


@cases(4, 6)
def the_tree_begins_on_the_link_of_the_address_and_not_of_the_request(version):
    mping = network()[0].daemon(f"mping -j -i 0.1 -W 600 {SECOND[version]} {OPEN[version]}")
    await_replies(mping, "multicast", 3)
    eq(finish(mping, 0)[1]["duplicates"], 0)


@cases(4, 6)
def tree_that_comes_up_late(version):
    last = network()[1]
    mping = start(version, LATE[version])
    await_replies(mping, "unicast", 4)
    assert '"channel":"multicast"' not in mping.stdout
    last.run(f"{last.control} add south {SERVER[version]} {LATE[version]} east")
    await_replies(mping, "multicast", 3)
    _, multicast, _ = finish(mping, 0)
    detail = multicast["detail"]
    assert detail["first_seq"] > 1 and detail["tree_setup_ms"] >= 300
    assert detail["loss_since_first_percent"] < multicast["loss_percent"]


@cases(4, 6)
def multicast_blocked(version):
    mping = start(version, BLOCKED[version])
    await_replies(mping, "unicast", 3)
    unicast, multicast, summary = finish(mping, 3)
    eq((unicast["detail"]["hops"], multicast["received"]), (2, 0))
    eq(summary["detail"]["likely_cause"], "ssm-routing")
    contains(mping.stderr, "runs PIM")


@case
def ipv4_router_may_fragment_the_replies():
    eq(hops(start(4, f"-s 1400 {OPEN[4]}")), [2, 3])
    eq(hops(start(4, f"-s 9000 {OPEN[4]}")), [2, 3])


@cases(4, 6)
def backlog_of_replies_crosses_the_routers(version):
    """mpingd sends these in one piece, which is larger than any link's MTU."""
    client, _, mpingd = network()
    mping = client.daemon(f"mping -j -i 0.05 -W 1 -s 400 {SERVER[version]} {OPEN[version]}")
    await_replies(mping, "multicast")
    mpingd.signal(signal.SIGSTOP)
    defer(mpingd.signal, signal.SIGCONT)
    timeout = r'"event":"timeout".*"channel":"multicast","seq":(\d+)'
    last = int(mping.wait_output(timeout, len(re.findall(timeout, mping.stdout)) + 8)[1])
    mpingd.signal(signal.SIGCONT)
    for seq in range(last - 7, last + 1):
        mping.wait_output(f'"event":"reply".*"channel":"multicast","seq":{seq},')


@case
def both_ends_in_a_vrf():
    modprobe("vrf")
    server, client = Netns("vrf-server"), Netns("vrf-client")
    connect(server, "eth0", client, "eth0", 9)
    for side in server, client:
        side.sysctl("net.ipv6.conf.eth0.keep_addr_on_down", 1)
        side.ip("link add red up type vrf table 10\nlink set eth0 master red")
    config = tmpdir() / "conf"
    config.write_text("listen 0.0.0.0 dev red\nlisten :: dev red\n")
    server.daemon(f"mpingd -f {config}", ready="ready")
    for address in "198.18.9.1", "2001:db8:9::1":
        mping = client.daemon(f"mping -j -W 600 -I red {address}")
        eq(hops(mping), [0, 0])
        contains(mping.stdout, '"link":"eth0"')
    for node in [side.daemon("mping --mesh -j -W 600 -I red 198.18.9.1 198.18.9.2")
                 for side in (server, client)]:
        await_replies(node, "multicast")


if __name__ == "__main__":
    main()
