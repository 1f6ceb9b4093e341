# SPDX-License-Identifier: GPL-2.0
"""The cached route back follows each kind of change at once.

    client                        router
    eth0 192.0.2.1 -------------- eth0 192.0.2.2       the default route
    eth1 192.0.3.1 -------------- eth1 192.0.3.2       and IPv6 alike

A cached route lasts a clock tick at most, which must not be what makes these cases pass. So a
request, a change and a request go out back to back, again and again, until some of those
triples fall within one tick.
"""

import socket
import struct
import time

from lib import cases, defer, eq, fixture, main, wait_for
from probe import packets
from probe.lab import CLIENT_MAC, OPEN, ROUTER_MAC, lab_with, shared_lab

FAR = {4: "198.51.100.9", 6: "2001:db8:9::9"}
FAMILY = {4: socket.AF_INET, 6: socket.AF_INET6}
CLOCK_TICKS = 6  # CLOCK_MONOTONIC_COARSE
NEW_ADDRESS, NEW_ROUTE, NEW_RULE = 20, 24, 32  # Each is followed by its deletion.


@fixture
def second_wire():
    return shared_lab().connect("eth1", 3)


def attribute(kind, value):
    return struct.pack("HH", 4 + len(value), kind) + value


def add_and_delete(kind, body):
    request_and_ack, create = 0x5, 0x400
    return [struct.pack("IHHII", 16 + len(body), kind + deleting, flags, 0, 0) + body
            for deleting, flags in ((0, request_and_ack | create), (1, request_and_ack))]


def far_request(lab, version):
    return lab.wire.packet(version, packets.by_index(1), FAR[version])


def ways_back(lab):
    return [len(wire.replies()) for wire in (lab.wire, second_wire())]


def moves_at_once(lab, version, changes):
    """Each change moves the way back to the other link."""
    rtnetlink = lab.router.socket(socket.AF_NETLINK, socket.SOCK_RAW)
    frame = packets.frame(ROUTER_MAC, CLIENT_MAC, far_request(lab, version))
    send, within_a_tick = lab.wire.socket.send, [0] * len(changes)

    def one_round():
        for number, change in enumerate(changes):
            tick = time.clock_gettime_ns(CLOCK_TICKS)
            send(frame)
            rtnetlink.send(change)
            send(frame)
            within_a_tick[number] += tick == time.clock_gettime_ns(CLOCK_TICKS)
            eq(struct.unpack_from("i", rtnetlink.recv(4096), 16)[0], 0, "netlink's answer")
            eq(ways_back(lab), [1, 1])
        return min(within_a_tick) >= 3

    wait_for(one_round, "changes within a tick", timeout=240)


def prepared(version):
    lab = lab_with()
    second_wire()
    lab.router.ip(f"neigh replace {FAR[version]} lladdr {CLIENT_MAC} dev eth1")
    return lab, struct.pack("I", lab.router.ifindex("eth1"))


@cases(4, 6)
def a_route(version):
    lab, eth1 = prepared(version)
    far, main_table, static, link_scope, unicast = packets.packed(FAR[version]), 254, 4, 253, 1
    moves_at_once(lab, version, add_and_delete(NEW_ROUTE, bytes(
        [FAMILY[version], len(far) * 8, 0, 0, main_table, static, link_scope, unicast, 0, 0, 0, 0])
        + attribute(1, far) + attribute(4, eth1)))


@cases(4, 6)
def a_rule(version):
    lab, _ = prepared(version)
    lab.router.ip(f"route add {FAR[version]} dev eth1 table 7")
    defer(lab.router.ip, f"route del {FAR[version]} table 7")
    moves_at_once(lab, version, add_and_delete(NEW_RULE, bytes(
        [FAMILY[version], 0, 0, 0, 7, 0, 0, 1, 0, 0, 0, 0])))


@cases(4, 6)
def an_address(version):
    lab, eth1 = prepared(version)
    beside_far, no_dad = packets.packed(FAR[version])[:-1] + b"\1", 2
    moves_at_once(lab, version, add_and_delete(NEW_ADDRESS, bytes(
        [FAMILY[version], len(beside_far) * 8 - 8, no_dad, 0]) + eth1 + attribute(2, beside_far)))


@cases(4, 6)
def a_link_or_the_policy(version):
    """These changes wait for RCU, so they outlast a tick in any case."""
    lab, _ = prepared(version)
    lab.links(d0="up type dummy")
    lab.router.ip(f"route add {FAR[version]} dev d0")
    for change, wanted in ((lambda: None, 0),
                           (lambda: lab.router.ip("link set d0 down"), 1),
                           (lambda: lab.apply(OPEN + "link eth0 accept off"), 0)):
        change()
        lab.wire.send(far_request(lab, version))
        eq(ways_back(lab), [wanted, 0])


@cases(4, 6)
def each_source_and_destination_has_its_own_way(version):
    lab, _ = prepared(version)
    other = second_wire()
    lab.router.ip(f"route add default via {other.client[version]} table 7\n"
                  f"rule add from {other.router[version]} table 7", f"-{version}")
    defer(lab.router.ip, "route flush table 7\nrule del table 7", f"-{version}")
    body, usual = packets.by_index(1), far_request(lab, version)
    for different in (lab.wire.packet(version, body, other.client[version]),
                      lab.wire.packet(version, body, FAR[version], other.router[version])):
        lab.wire.send(*[usual, different] * 50)
        eq(ways_back(lab), [50, 50])


main()
