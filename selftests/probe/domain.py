# SPDX-License-Identifier: GPL-2.0
"""Security domains: a VRF together with a label.

    client        router
    eth0 -------- eth0  192.0.2.2
    eth1 -------- eth1  192.0.3.2  in VRF red
    eth2 -------- eth2  192.0.3.2  in VRF blue        and IPv6 alike
"""

from lib import case, cases, eq, fixture, main
from probe.lab import CLIENT_MAC, OPEN, lab_with, shared_lab
from probe.packets import (MULTIPLE, NO_ENTRY, NO_INTERFACE, OK, by_address, by_afi, by_index,
                           by_name, mac)

FOUND, MISSING = (OK, 0), (NO_INTERFACE, 0)
MAC = "02:00:00:00:07:01"


@fixture
def vrf_wires():
    return [shared_lab().connect(link, 3, f"link add {vrf} up type vrf table {table}\n"
                                          f"link set {link} master {vrf}")
            for link, vrf, table in (("eth1", "red", 10), ("eth2", "blue", 20))]


def target(lab, name="d0", master=""):
    """A down link, and every way to ask for it."""
    lab.links(**{name: f"address {MAC} {master and 'master ' + master} type dummy"})
    lab.router.ip(f"link set {name} alias text\naddress add 198.51.100.1/24 dev {name}\n"
                  f"address add 2001:db8:7::1/64 dev {name}")
    return [lab.index(name), by_name(name), by_name("text"), by_address("198.51.100.1"),
            by_address("2001:db8:7::1"), by_afi(6, mac(MAC))]


def check(wire, queries, wanted, **options):
    for body in queries:
        for version in 4, 6:
            eq(wire.ask(version, body, **options), wanted, f"{wire.link}, IPv{version}, {body!r}")


DESCRIBED = OPEN + "link * by-description on\n"


@case
def a_label_hides_a_link_from_every_kind_of_query():
    lab = lab_with(DESCRIBED)
    queries = target(lab)
    for lines, wanted in (("link d0 domain a", MISSING),
                          ("link eth0 domain a", MISSING),
                          ("link d0 domain a\nlink eth0 domain a", FOUND),
                          ("link d0 domain a\nlink eth0 domain ab", MISSING),
                          ("link d* domain a\nlink d0 domain default", FOUND)):
        lab.apply(DESCRIBED + lines)
        check(lab.wire, queries, wanted)


@case
def a_vrf_hides_a_link_from_every_kind_of_query():
    red, blue = vrf_wires()
    lab = lab_with(DESCRIBED)
    queries = target(lab, master="red")
    for wire, wanted in (red, FOUND), (blue, MISSING), (lab.wire, MISSING):
        check(wire, queries, wanted)
    check(red, [by_name("eth0"), by_name("blue"), by_index(1)], MISSING)
    eq(red.ask(4, by_name("red"))[0], OK)
    # A change of VRF takes a link's IPv6 addresses away.
    address = "address replace 2001:db8:7::1/64 dev d0"
    lab.router.ip(f"link set d0 master blue\n{address}")
    check(red, queries, MISSING)
    check(blue, queries, FOUND)
    lab.router.ip(f"link set d0 nomaster\n{address}")
    check(blue, queries, MISSING)
    check(lab.wire, queries, FOUND)


@case
def the_vrf_and_the_label_must_both_agree():
    red, _ = vrf_wires()
    lab = lab_with(DESCRIBED + "link d0 domain a\nlink eth0 domain a")
    queries = target(lab, master="red")
    check(red, queries, MISSING)
    check(lab.wire, queries, MISSING)
    lab.apply(DESCRIBED + "link d0 domain a\nlink eth1 domain a")
    check(red, queries, FOUND)


@case
def a_port_follows_its_bridge_into_a_vrf():
    red, _ = vrf_wires()
    lab = lab_with()
    lab.links(br0="type bridge", d0="master br0 type dummy")
    for command, inside, outside in ("master red", red, lab.wire), ("nomaster", lab.wire, red):
        lab.router.ip(f"link set br0 {command}")
        check(inside, [by_name("d0")], FOUND)
        check(outside, [by_name("d0")], MISSING)


@case
def a_hidden_link_takes_no_part_in_several():
    lab = lab_with(DESCRIBED)
    target(lab, "d1")
    shared = target(lab)[2:]
    check(lab.wire, shared, (MULTIPLE, 0))
    lab.apply(DESCRIBED + "link d1 domain a")
    check(lab.wire, shared, FOUND)


@cases(4, 6)
def the_destinations_link_must_be_in_the_domain_too(version):
    lab = lab_with()
    lab.links(d0="type dummy", loop="up type dummy")
    lab.router.ip("address add 203.0.113.1/32 dev loop\naddress add 2001:db8:9::1/128 dev loop")
    lab.settle("2001:db8:9::1")
    destination = "203.0.113.1" if version == 4 else "2001:db8:9::1"
    eq(lab.ask(version, by_name("d0"), destination=destination), FOUND)
    for lines in "link loop domain a", "link loop domain a\nlink d0 domain a":
        lab.apply(OPEN + lines)
        for name in "d0", "eth0", "loop":
            eq(lab.ask(version, by_name(name), destination=destination), MISSING)
        eq(lab.ask(version, by_address("192.0.2.1"), destination=destination, flags=0),
           (NO_ENTRY, 0))


@cases(4, 6)
def an_address_that_is_local_by_prefix_is_its_routes_links(version):
    red, _ = vrf_wires()
    lab = lab_with()
    lab.links(d0="type dummy", d1="master red type dummy", loop="up type dummy")
    prefix, destination = {4: ("203.0.113.0/24", "203.0.113.9"),
                           6: ("2001:db8:9::/64", "2001:db8:9::9")}[version]
    for route, wire, name, hiding in (("dev loop", lab.wire, "d0", "loop"),
                                      ("dev lo", lab.wire, "d0", "lo"),
                                      ("dev red table 10", red, "d1", "red"),
                                      ("dev lo table 10", red, "d1", "red")):
        lab.router.ip(f"route add local {prefix} {route}")
        for lines, wanted in ("", FOUND), (f"link {hiding} domain a", MISSING):
            lab.apply(OPEN + lines)
            eq(wire.ask(version, by_name(name), destination=destination), wanted, route)
        lab.router.ip(f"route del local {prefix} {route}")


@case
def in_a_vrf_the_request_still_came_in_on_the_link():
    red, blue = vrf_wires()
    lab_with("probe on\nallow name from any dev eth1\nallow index from any\n"
             "link eth2 accept off")
    check(red, [by_name("none")], MISSING)
    check(blue, [by_name("none"), by_index(1)], None)


@case
def link_local_addresses_are_answered_on_their_own_link():
    red, blue = vrf_wires()
    lab = lab_with()
    lab.router.ip("".join(f"address add fe80::2/64 dev {link} nodad\n"
                          f"neigh add fe80::1 lladdr {CLIENT_MAC} dev {link}\n"
                          for link in ("eth0", "eth1", "eth2")))
    for wire in lab.wire, red, blue:
        lab.settle(f"fe80::2 dev {wire.link}")
        for destination in "fe80::2", wire.router[6]:
            eq(wire.ask(6, by_address("fe80::2"), source="fe80::1", destination=destination)[0], OK)


main()
