# SPDX-License-Identifier: GPL-2.0
"""mping --mesh on three nodes behind a snooping bridge. Node N is 192.0.2.N and 2001:db8::N."""

import signal
import socket

from lib import Netns, case, cases, contains, defer, eq, fixture, main, matches, veth, wait_for
from lib.clientcheck import json_events, prometheus_samples, sample, select
from multicast.bed import receive, udp, waiting
from multicast.packets import (CLIENT_ID, GROUP, PREFIX, SEQ, SESSION, SSM, TTL, V1_PORT, V2, build,
                               group, prefix, seq)

ADDRESS = {4: "192.0.2.{}", 6: "2001:db8::{}"}
A, B, C = (ADDRESS[4].format(n) for n in (1, 2, 3))


@fixture
def nodes():
    switch, found = Netns("switch"), {}
    switch.ip("link add br0 up type bridge mcast_snooping 1")
    for n in 1, 2, 3:
        found[n] = Netns(f"node{n}")
        veth(found[n], "eth0", switch, f"port{n}", f"192.0.2.{n}/24 2001:db8::{n}/64")
        found[n].sysctl("net.ipv4.icmp_ratemask", 0)
        switch.ip(f"link set port{n} master br0")
    for node in found.values():
        wait_for(lambda: "tentative" not in node.ip("address"), "IPv6 addresses")
    return found


def start(n, options, members=(1, 2), version=4):
    hosts = " ".join(ADDRESS[version].format(member) for member in members)
    return nodes()[n].daemon(f"mping --mesh -i 0.02 -W 60 {options} {hosts}")


def summary(node):
    """Return (sent, received) of unicast and multicast for each peer, once the run is over."""
    node.wait_output('"event":"summary".*\n')
    found = {}
    for leg in select(json_events(node.stdout), "statistics"):
        eq((leg["errors"], leg["duplicates"]), (0, 0))
        found.setdefault(leg["target"], []).append((leg["sent"], leg["received"]))
    return found


def ends_without_loss(node, status=0):
    eq(node.stop(signal.SIGINT), status)
    for leg in select(json_events(node.stdout, status), "statistics"):
        eq((leg["loss_percent"], leg["errors"]), (0, 0))
    eq(node.stderr, "")


def await_multicast(node, peer):
    pattern = f'"event":"reply"[^\n]*"target":"{peer}","channel":"multicast"'
    node.wait_output(pattern, node.stdout.count(f'"{peer}","channel":"multicast"') + 2)


def drop(n, rule, hook="input"):
    nodes()[n].run(["nft", f"add table ip t; add chain ip t in {{ type filter hook {hook} "
                    f"priority 0; }}; add rule ip t in {rule} drop"])
    defer(nodes()[n].run, "nft flush ruleset")


@cases(ssm=(4, ""), asm_ipv6=(6, "--asm"))
def nodes_start_in_any_order(given):
    version, options = given
    running = {}
    for n in 3, 1, 2:
        running[n] = start(n, f"-j -c 5 {options}", (1, 2, 3), version)
        running[n].wait_output('"kind":"(waiting|start)"')
    for n, node in running.items():
        eq(summary(node), {ADDRESS[version].format(peer): [(5, 5)] * 2
                           for peer in (1, 2, 3) if peer != n})
    for node in running.values():
        eq((node.wait(), node.stderr), (0, ""))


@case
def text_metrics_and_nagios_show_each_peer():
    text, metrics, nagios = (start(n, f"-c 2 {options} 239.1.2.3", (1, 2, 3))
                             for n, options in ((1, ""), (2, "--prometheus"), (3, "--nagios")))
    eq([node.wait() for node in (text, metrics, nagios)], [0, 0, 0])
    samples = prometheus_samples(metrics.stdout)
    for peer in B, C:
        contains(text.stdout, f"joined ({peer}, 239.1.2.3) on eth0")
        matches(text.stdout, f"^{peer}: multicast from {peer}: hops=0 seq=2 ")
        matches(text.stdout, rf"^{peer} unicast +2 +2 +0% +[\d.]+\n"
                             rf"{peer} multicast +2 +2 +0% +[\d.]+  multicast arrives$")
    for peer in A, C:
        eq(sample(samples, "xecho_probes_received", target=peer, channel="multicast"), 2)
        eq(sample(samples, "xecho_mping_hops", target=peer, channel="multicast"), 0)
    matches(nagios.stdout, "^MPING OK - 2 targets: 2 up ")


@cases(goodbye=signal.SIGINT, killed=signal.SIGKILL)
def a_peer_that_leaves_and_returns_is_no_loss(number):
    if number == signal.SIGINT:
        drop(1, "ip protocol icmp")
    stays, leaves = start(1, "-j"), start(2, "-j")
    await_multicast(stays, B)
    leaves.stop(number)
    if number == signal.SIGKILL:
        stays.wait_output('"kind":"left"')
    start(2, "-j")
    await_multicast(stays, B)
    ends_without_loss(stays)


@case
def a_node_that_is_done_still_serves_a_slower_one():
    quick, slow = start(1, "-j --until up"), start(2, "-j -c 8 -i 0.06")
    quick.wait_output('"event":"summary"')
    eq(summary(slow), {A: [(8, 8)] * 2})
    eq(quick.stop(), 0)


@case
def each_peer_has_its_own_result():
    drop(1, f"ip saddr {B} ip daddr {SSM[4]}")
    start(2, "")
    node = start(1, "-j", (1, 2, 3))
    node.wait_output(f'"{B}","channel":"unicast"')
    node.wait_output(f'"kind":"waiting".*{C}')
    eq(node.stop(), 1)
    legs = select(json_events(node.stdout, 1), "statistics", channel="multicast")
    eq([(leg["target"], leg["result"], leg.get("detail", {}).get("likely_cause")) for leg in legs],
       [(B, "down", "link"), (C, "silent", None)])
    contains(node.stderr, f"{C}: nothing listens on port 4321")


@case
def a_node_that_cannot_send_multicast_says_so_once():
    drop(1, f"ip daddr {SSM[4]} ip protocol udp", "output")
    node = start(1, "-j -q")
    start(2, "").wait_output("unicast from", 5)
    node.stop()
    eq(node.stderr, f"mping: cannot send to {SSM[4]}: Operation not permitted; "
                    "the peers will miss this node's multicast\n")
    contains(node.stdout, "cannot send to")


@case
def only_listed_hosts_are_served():
    node = start(1, "")
    node.wait_output("waiting")
    stranger, listed = udp(nodes()[3], C), udp(nodes()[2], B)
    for sock in stranger, listed:
        sock.sendto(build("I", V2, prefix(SSM[4])), (A, V1_PORT))
    eq((receive(listed).group, waiting(stranger)), (SSM[4], []))
    contains(node.stderr, f"{C} gets no answers")


@case
def requests_leave_from_the_listed_address_and_the_port_of_the_mesh():
    nodes()[1].ip("address add 192.0.2.11/24 dev eth0")
    defer(nodes()[1].ip, "address delete 192.0.2.11/24 dev eth0")
    peer = udp(nodes()[2], B, V1_PORT)
    start(1, "", (11, 2))
    eq(receive(peer).source, ("192.0.2.11", V1_PORT))


@case
def mpingd_answers_while_it_has_the_port():
    mpingd = nodes()[1].daemon("mpingd --v1 --rate 1000", ready="ready")
    beside, peer = start(1, "-j"), start(2, "-j")
    await_multicast(beside, B)
    await_multicast(peer, A)
    contains(beside.stderr, "another program has port 4321")
    mpingd.stop()
    beside.wait_output("port 4321 is free now")
    await_multicast(peer, A)
    ends_without_loss(peer)


@case
def a_peer_that_behaves_as_omping_does():
    """It wants its group as a /32 and a Session ID of 16 bytes, and ends by saying stop."""
    sock = udp(nodes()[2], B, V1_PORT)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"eth0")
    ours, theirs = (CLIENT_ID, bytes(range(24))), (SESSION, bytes(16))
    node = start(1, "-j")

    def expect(kind):
        while (message := receive(sock)).kind != kind:
            pass
        return message

    init = expect("I")
    eq(init.all(PREFIX), [prefix(SSM[4])])
    sock.sendto(build("I", V2, ours, prefix(SSM[4])), init.source)
    offer = expect("S")
    eq((offer.one(GROUP), len(offer.one(SESSION)[1])), (group(SSM[4]), 16))
    sock.sendto(build("Q", V2, ours, seq(1), group(SSM[4]), offer.one(SESSION)), init.source)
    eq(expect("A").options, [V2, ours, seq(1), group(SSM[4]), (TTL, b"\x40")])

    sock.sendto(build("S", V2, init.one(CLIENT_ID), group(SSM[4]), theirs), init.source)
    request = expect("Q")
    eq(request.one(SESSION), theirs)
    for to in A, SSM[4]:
        sock.sendto(build("A", *(o for o in request.options if o != theirs)), (to, V1_PORT))
    sock.sendto(build("S", V2, init.one(CLIENT_ID), expect("Q").one(SEQ)), init.source)
    sock.sendto(build("S", V2, expect("I").one(CLIENT_ID)), init.source)
    node.wait_output('"kind":"left"')
    ends_without_loss(node)
    eq(expect("S").options, [V2, ours, seq(1)], "its goodbye")


main()
