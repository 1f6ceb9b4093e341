# SPDX-License-Identifier: GPL-2.0
"""The firewall, routing and IPsec apply to PROBE as they do to ping.

    client                        router
    eth0 192.0.2.1 -------------- eth0 192.0.2.2       the default route
    eth1 192.0.3.1 -------------- eth1 192.0.3.2       and IPv6 alike
"""

import socket
import struct

from lib import ROOT, Netns, case, cases, defer, eq, fixture, main, matches, veth
from probe import packets
from probe.lab import lab_with, shared_lab
from probe.packets import OK, by_index, by_name

BODY = by_index(1)
FAR = {4: "198.51.100.9", 6: "2001:db8:9::9"}
REQUEST = {4: "icmp type 42", 6: "icmpv6 type 160"}
REPLY = {4: "icmp type 43", 6: "icmpv6 type 161"}


@fixture
def second_wire():
    return shared_lab().connect("eth1", 3)


def firewall(lab, hook, rule, kind="filter", priority=0):
    defer(lab.router.run, "nft flush ruleset")
    lab.router.run("nft -f -", input=f"""table inet t {{
        chain {hook}_chain {{ type {kind} hook {hook} priority {priority}; {rule}; }}
    }}\n""")


def way_back(lab, version):
    """The link on which the reply to a far source leaves, if any."""
    lab.wire.send(lab.wire.packet(version, BODY, FAR[version]))
    links = [wire.link for wire in (lab.wire, second_wire()) for _ in wire.replies()]
    assert len(links) <= 1
    return links[0] if links else None


@cases(4, 6)
def the_input_firewall_comes_first(version):
    lab = lab_with()
    firewall(lab, "input", f"{REQUEST[version]} drop", priority=2000000000)
    with lab.counting():
        eq(lab.ask(version, BODY), None)
    eq(lab.ask(10 - version, BODY)[0], OK)


@cases(4, 6)
def even_a_firewall_of_our_own_priority_comes_first(version):
    """Of two hooks with one priority, the one that was added later runs first."""
    lab = lab_with("")
    firewall(lab, "input", f"{REQUEST[version]} drop", priority=2 ** 31 - 1)
    lab_with()
    with lab.counting():
        eq(lab.ask(version, BODY), None)
    eq(lab.ask(10 - version, BODY)[0], OK)


@cases(4, 6)
def the_output_firewall_sees_a_clean_reply(version):
    lab = lab_with()
    firewall(lab, "input", f"{REQUEST[version]} meta mark set 5 meta priority set 5")
    firewall(lab, "output", f"{REPLY[version]} meta mark 0 meta priority 0 oifname eth0 drop")
    lab.silent("output_dropped", lab.wire.packet(version, BODY))


@cases(4, 6)
def a_request_that_a_program_accepts_from_a_queue(version):
    lab = lab_with()
    queue = lab.router.socket(socket.AF_NETLINK, socket.SOCK_RAW, 12)

    def tell(kind, attribute, value):
        queue.send(struct.pack("IHHII", 24 + len(value), 3 << 8 | kind, 1, 0, 0) + bytes(4)
                   + struct.pack("HH", 4 + len(value), attribute) + value)

    config, verdict, bind, accept = 2, 1, 1, 1
    tell(config, 1, struct.pack("BxH", bind, 0))
    tell(config, 2, struct.pack("!IB3x", 0, 1))
    firewall(lab, "input", f"{REQUEST[version]} queue to 0")
    eq(lab.ask(version, BODY), None)
    tell(verdict, 2, struct.pack("!I", accept) + queue.recv(4096)[24:28])
    eq(lab.wire.exchange().code, OK)


@cases(4, 6)
def the_documented_rules_get_past_ct_state_invalid(version):
    lab = lab_with()
    rules = matches((ROOT / "docs/policy.md").read_text(), r"(?s)^```nft\n(.*?)^```")[1]
    defer(lab.router.run, "nft flush ruleset")
    lab.router.run("nft -f -", input=rules)
    eq(lab.ask(version, BODY)[0], OK)
    lab.router.run("nft -f -", input="flush ruleset\n" + "".join(
        line for line in rules.splitlines(True) if "icmp" not in line))
    eq(lab.ask(version, BODY), None)


@cases(4, 6)
def nat_and_connection_tracking_do_no_harm(version):
    lab = lab_with()
    firewall(lab, "postrouting", "masquerade", "nat", 100)
    eq(lab.ask(version, BODY)[0], OK)


@cases(4, 6)
def policy_routing_picks_the_way_back(version):
    other, lab, family = second_wire(), lab_with(), f"-{version}"
    lab.router.ip(f"route add default via {other.client[version]} table 7", family)
    defer(lab.router.ip, "route flush table 7", family)
    lab.router.sysctl(f"net.ipv{version}.fwmark_reflect", 1)
    defer(lab.router.sysctl, f"net.ipv{version}.fwmark_reflect", 0)
    firewall(lab, "input", "meta mark set 5")
    for selector in (f"from {lab.wire.router[version]}", "fwmark 5",
                     f"ipproto {packets.ICMP[version]}"):
        eq(way_back(lab, version), "eth0")
        lab.router.ip(f"rule add {selector} table 7", family)
        eq(way_back(lab, version), "eth1", selector)
        lab.router.ip(f"rule del {selector} table 7", family)


@cases(4, 6)
def an_output_rule_can_reroute_the_reply(version):
    other, lab, family = second_wire(), lab_with(), f"-{version}"
    lab.router.ip(f"route add default via {other.client[version]} table 7\n"
                  "rule add fwmark 6 table 7", family)
    defer(lab.router.ip, "route flush table 7\nrule del fwmark 6 table 7", family)
    firewall(lab, "output", f"{REPLY[version]} meta mark set 6", "route")
    eq(way_back(lab, version), "eth1")


@cases(4, 6)
def without_a_route_back(version):
    lab = lab_with()
    for kind in "unreachable", "blackhole", "prohibit":
        lab.router.ip(f"route replace {kind} {FAR[version]}")
        lab.silent("no_route", lab.wire.packet(version, BODY, FAR[version]))
    lab.router.ip(f"route del {FAR[version]}")


@cases(4, 6)
def forwarded_requests_are_not_ours(version):
    other, lab = second_wire(), lab_with()
    lab.router.sysctl(f"net.ipv{version}.conf.all.forwarding", 1)
    defer(lab.router.sysctl, f"net.ipv{version}.conf.all.forwarding", 0)
    sent = lab.wire.packet(version, BODY, destination=other.client[version])
    with lab.counting():
        eq(lab.wire.exchange(sent), None)
    eq(sum(packet.endswith(sent[-20:]) for packet in other.drain()), 1)


@case
def the_router_can_ask_itself():
    lab = lab_with("probe on\nallow name from any dev lo")
    for address in "127.0.0.1", "127.1.2.3", "::1", "192.0.2.2", "2001:db8::2":
        eq(exchange(lab.router, address, address, by_name("eth0"))[1], OK, address)
    for source, destination in ("127.0.0.1", "192.0.2.2"), ("::1", "2001:db8::2"):
        eq(exchange(lab.router, source, destination, by_name("eth0"))[1], OK, source)


def exchange(where, source, destination, body, wait=True):
    """Through WHERE's own stack; the ICMP message that comes back."""
    version = packets.version_of(source)
    sock = where.socket(socket.AF_INET if version == 4 else socket.AF_INET6, socket.SOCK_RAW,
                        packets.ICMP[version])
    sock.bind((source, 0))
    sock.sendto(packets.request(source, destination, body), (destination, 0))
    while wait:
        message = sock.recv(2000)[20 if version == 4 else 0:]
        if message[0] == packets.REPLY[version]:
            return message


@cases(ipv4=("192.0.5.1", "192.0.5.2", "transport"), ipv6=("fd05::1", "fd05::2", "transport"),
       ipv4_tunnel=("192.0.5.1", "192.0.5.2", "tunnel"),
       ipv6_tunnel=("fd05::1", "fd05::2", "tunnel"))
def ipsec_policy_holds_both_ways(setting):
    near, far, mode = setting
    lab, peer = lab_with(), Netns("peer")
    version = packets.version_of(near)
    length = 24 if version == 4 else 64
    veth(peer, "eth5", lab.router, "eth5", f"{near}/{length}", f"{far}/{length}")
    defer(lab.router.ip, "link del eth5\nxfrm policy flush\nxfrm state flush")
    lab.router.sysctl("net.ipv4.icmp_echo_enable_probe", 1)
    defer(lab.router.sysctl, "net.ipv4.icmp_echo_enable_probe", 0)
    eq(exchange(peer, near, far, BODY)[1], OK)

    def selector(source, destination):
        kind = (packets.REQUEST if source == near else packets.REPLY)[version]
        return f"src {source} dst {destination} proto {packets.ICMP[version]} type {kind}"

    def policy(direction, source, destination):
        return (f"xfrm policy add {selector(source, destination)} dir {direction} "
                f"tmpl src {source} dst {destination} proto esp mode {mode}\n")

    states = "".join(f"xfrm state add src {a} dst {b} proto esp spi 1 mode {mode} "
                     f"aead rfc4106(gcm(aes)) 0x{'11' * 20} 128\n"
                     for a, b in ((near, far), (far, near)))
    lab.router.ip(states + policy("in", near, far) + policy("out", far, near))
    with lab.counting(ipsec=1):
        exchange(peer, near, far, BODY, wait=False)
    peer.ip(states + policy("out", near, far) + policy("in", far, near))
    with lab.counting(answered=1):
        eq(exchange(peer, near, far, BODY)[1], OK)
    matches(peer.ip(f"xfrm state get src {far} dst {near} proto esp spi 1", "-s"), r" 1\(packets\)")
    with lab.counting(ipsec=1):
        lab.router.ip(f"xfrm policy flush\nxfrm policy add {selector(far, near)} dir out "
                      "action block")
        peer.ip("xfrm policy flush")
        exchange(peer, near, far, BODY, wait=False)
    lab.apply("probe on")
    lab.router.ip("xfrm policy flush\n" + policy("in", near, far))
    peer.ip(policy("out", near, far))
    with lab.counting(not_allowed=1):
        exchange(peer, near, far, BODY, wait=False)


main()
