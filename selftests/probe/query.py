# SPDX-License-Identifier: GPL-2.0
"""Queries about the router's own links, on the topology of lab.py."""

from lib import case, cases, defer, eq, main, modprobe, wait_for
from probe.lab import OPEN, lab_with
from probe.packets import (ACTIVE, IPV4, IPV6, MULTIPLE, NO_INTERFACE, OK, by_address, by_afi,
                           by_index, by_name, extension, mac)

UP, DOWN, MISSING, SEVERAL = (OK, ACTIVE | IPV6), (OK, 0), (NO_INTERFACE, 0), (MULTIPLE, 0)


def check(lab, body, wanted):
    for version in 4, 6:
        eq(lab.ask(version, body), wanted, f"IPv{version}, {body!r}")


def becomes(lab, body, wanted):
    """For what the kernel does a moment later: link state, IPv6 addresses."""
    wait_for(lambda: lab.ask(4, body) == wanted, f"{wanted} for {body!r}")
    check(lab, body, wanted)


@case
def by_its_index():
    lab = lab_with()
    lab.links(d0="type dummy")
    check(lab, lab.index("eth0"), (OK, ACTIVE | IPV4 | IPV6))
    check(lab, lab.index("lo"), (OK, ACTIVE | IPV4 | IPV6))
    check(lab, lab.index("d0"), DOWN)
    for index in 0, 64 + lab.router.ifindex("eth0"), 1 << 31, (1 << 32) - 1:
        check(lab, by_index(index), MISSING)


@case
def by_names_of_every_length_padded_or_not():
    lab = lab_with()
    names = ["abcdefghijklmno"[:length] for length in range(1, 16)]
    lab.links(**dict.fromkeys(names, "type dummy"))
    for name in names:
        check(lab, by_name(name), DOWN)
        check(lab, by_name(name, padded=False), DOWN)
    check(lab, extension(1, b"abc" + bytes(61)), DOWN)
    for name in "abcdefghijklmnop", "ABC", "eth0:1", "eth", "x" * 128, "x" * 1000, b"\xff\xfe":
        check(lab, by_name(name), MISSING)


@case
def by_altname_up_to_the_longest():
    lab = lab_with()
    lab.links(d0="type dummy")
    lab.router.ip(f"link property add dev d0 altname {'n' * 127} altname short")
    for name in "n" * 127, "short":
        check(lab, by_name(name), DOWN)
        check(lab, by_name(name, padded=False), DOWN)
    check(lab, by_name("n" * 128), MISSING)
    lab.router.ip("link property del dev d0 altname short")
    check(lab, by_name("short"), MISSING)


@case
def by_description_only_where_it_is_on():
    lab = lab_with(OPEN + "link d* by-description on\nlink d1 by-description off")
    lab.links(d0="up type dummy", d1="up type dummy")
    lab.router.ip(f'link set d0 alias "to Oslo"\nlink set d1 alias {"y" * 255}')
    becomes(lab, by_name("to Oslo"), UP)
    for text in "to", "to Oslo ", "y" * 255:
        check(lab, by_name(text), MISSING)
    lab.router.ip(f"link set d0 alias {'y' * 255}")
    check(lab, by_name("y" * 255), UP)
    check(lab, by_name("y" * 256), MISSING)
    check(lab, by_name("to Oslo"), MISSING)


@case
def a_description_changed_while_the_link_is_down():
    lab = lab_with(OPEN + "link d0 by-description on")
    lab.links(d0="up type dummy")
    lab.router.ip("link set d0 alias old\nlink set d0 down\nlink set d0 alias new")
    check(lab, by_name("new"), DOWN)
    check(lab, by_name("old"), MISSING)
    lab.router.ip("link set d0 up")
    becomes(lab, by_name("new"), UP)


@case
def a_name_and_a_description_can_both_match():
    lab = lab_with(OPEN + "link * by-description on")
    lab.links(d0="type dummy", d1="type dummy", d2="up type dummy")
    lab.router.ip("link set d0 alias d0")
    check(lab, by_name("d0"), DOWN)
    lab.router.ip("link set d1 alias twin\nlink set d2 alias twin\nlink set d0 alias d1")
    check(lab, by_name("twin"), SEVERAL)
    check(lab, by_name("d1"), SEVERAL)


@cases(ipv4=("198.51.100.7", 24, "198.51.100.8"), ipv6=("2001:db8:7::7", 64, "2001:db8:7::8"))
def by_address_as_addresses_come_and_go(addresses):
    address, length, other = addresses
    lab = lab_with()
    lab.links(d0="type dummy", d1="type dummy")
    check(lab, by_address(address), MISSING)
    lab.router.ip(f"address add {address}/{length} dev d0")
    check(lab, by_address(address), DOWN)
    check(lab, by_address(other), MISSING)
    lab.router.ip(f"address add {address}/{length} dev d1")
    check(lab, by_address(address), SEVERAL)
    lab.router.ip("link del d1")
    check(lab, by_address(address), DOWN)
    lab.router.ip(f"address del {address}/{length} dev d0")
    check(lab, by_address(address), MISSING)


@case
def a_link_local_address_on_two_links_is_several():
    lab = lab_with()
    lab.links(d0="type dummy", d1="type dummy")
    lab.router.ip("address add fe80::7/64 dev d0")
    check(lab, by_address("fe80::7"), DOWN)
    lab.router.ip("address add fe80::7/64 dev d1")
    check(lab, by_address("fe80::7"), SEVERAL)


@case
def one_link_with_an_address_twice_is_one_match():
    lab = lab_with()
    lab.links(d0="type dummy")
    lab.router.ip("address add 198.51.100.7/24 dev d0\naddress add 198.51.100.7/32 dev d0")
    check(lab, by_address("198.51.100.7"), DOWN)
    lab.router.ip("address del 198.51.100.7/24 dev d0")
    check(lab, by_address("198.51.100.7"), DOWN)


@case
def secondary_and_peer_addresses():
    lab = lab_with()
    lab.links(d0="type dummy")
    lab.router.sysctl("net.ipv4.conf.d0.promote_secondaries", 1)
    lab.router.ip("""
        address add 198.51.100.1/24 dev d0
        address add 198.51.100.2/24 dev d0
        address add 203.0.113.1 peer 203.0.113.2 dev d0
        address del 198.51.100.1/24 dev d0""")
    for address, wanted in (("198.51.100.1", MISSING), ("198.51.100.2", DOWN),
                            ("198.51.100.255", MISSING), ("203.0.113.1", DOWN),
                            ("203.0.113.2", MISSING), ("::ffff:198.51.100.2", MISSING)):
        check(lab, by_address(address), wanted)
    lab.router.ip("address flush dev d0")
    check(lab, by_address("198.51.100.2"), MISSING)


@case
def by_mac_address():
    lab = lab_with()
    first, second = mac("02:00:00:00:07:01"), mac("02:00:00:00:07:02")
    lab.links(d0=f"address {first.hex(':')} type dummy")
    for afi in 6, 16389:
        check(lab, by_afi(afi, first), DOWN)
        check(lab, by_afi(afi, second), MISSING)
    check(lab, by_afi(16390, first + bytes(2)), MISSING)
    check(lab, by_afi(6, bytes(6)), MISSING)
    lab.router.ip(f"link set d0 address {second.hex(':')}")
    check(lab, by_afi(6, first), MISSING)
    check(lab, by_afi(6, second), DOWN)
    lab.links(v5="link d0 type vlan id 5")
    check(lab, by_afi(6, second), SEVERAL)


@case
def a_mac_address_that_changes_with_the_lower_links():
    lab = lab_with(OPEN + "link d0 domain other")
    old, new = mac("02:00:00:00:07:01"), mac("02:00:00:00:07:02")
    lab.links(d0=f"address {old.hex(':')} type dummy", m0="link d0 type macvlan mode passthru")
    check(lab, by_afi(6, old), DOWN)
    lab.router.ip(f"link set d0 address {new.hex(':')}")
    check(lab, by_afi(6, old), MISSING)
    check(lab, by_afi(6, new), DOWN)


@case
def by_a_64_bit_mac_address():
    lab = lab_with()
    modprobe("xecho_test_eui64")
    address = mac("02:11:22:33:44:55:66:77")
    lab.links(long0=f"address {address.hex(':')} type eui64")
    for afi in 6, 16390:
        check(lab, by_afi(afi, address), DOWN)
    check(lab, by_afi(16389, address[:6]), MISSING)


@case
def an_unknown_family_matches_nothing():
    lab = lab_with()
    for afi, address in (0, bytes([192, 0, 2, 2])), (4, b""), (65535, bytes(255)):
        check(lab, by_afi(afi, address), MISSING)


@case
def active_is_the_operational_state():
    lab = lab_with()
    lab.links(near="up type veth peer name far")
    check(lab, by_name("near"), DOWN)
    lab.router.ip("link set far up")
    becomes(lab, by_name("near"), UP)
    lab.router.ip("link set near mode dormant state dormant")
    check(lab, by_name("near"), DOWN)
    lab.router.ip("link set near mode default state up")
    check(lab, by_name("near"), UP)
    lab.router.ip("address add 198.51.100.1/24 dev near\nlink set far down")
    check(lab, by_name("near"), DOWN)


@case
def ipv4_runs_with_an_address_or_on_a_forwarding_link_that_is_no_port():
    lab = lab_with()
    lab.router.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
    defer(lab.router.sysctl, "net.ipv6.conf.default.disable_ipv6", 0)
    lab.links(d0="up type dummy", br0="up type bridge", bond0="up type bond")
    plain, routing = (OK, ACTIVE), (OK, ACTIVE | IPV4)
    check(lab, by_name("d0"), plain)
    lab.router.sysctl("net.ipv4.conf.d0.forwarding", 1)
    check(lab, by_name("d0"), routing)
    lab.router.ip("link set d0 master br0")
    check(lab, by_name("d0"), plain)
    lab.router.ip("link set d0 nomaster down\nlink set d0 master bond0")
    becomes(lab, by_name("d0"), plain)
    lab.router.ip("address add 198.51.100.1/24 dev d0")
    check(lab, by_name("d0"), routing)


@case
def ipv6_runs_with_a_usable_address():
    lab = lab_with()
    lab.links(near="type veth peer name far")
    lab.router.sysctl("net.ipv6.conf.near.accept_dad", 1)
    lab.router.sysctl("net.ipv6.conf.near.dad_transmits", 10000)
    lab.router.ip("link set near up\nlink set far up")
    wait_for(lambda: "tentative" in lab.router.ip("address show dev near"), "DAD")
    becomes(lab, by_name("near"), (OK, ACTIVE))
    lab.router.ip("address add 2001:db8:7::1/64 dev near nodad")
    becomes(lab, by_name("near"), UP)
    lab.router.sysctl("net.ipv6.conf.near.disable_ipv6", 1)
    check(lab, by_name("near"), (OK, ACTIVE))
    check(lab, by_address("2001:db8:7::1"), MISSING)


@case
def a_link_too_small_for_ip_has_no_ip_state():
    lab = lab_with()
    lab.links(d0="up type dummy")
    lab.router.ip("address add 198.51.100.1/24 dev d0\nlink set d0 mtu 1279")
    check(lab, by_name("d0"), (OK, ACTIVE | IPV4))
    lab.router.ip("link set d0 mtu 67")
    check(lab, by_name("d0"), (OK, ACTIVE))
    check(lab, by_address("198.51.100.1"), MISSING)


@case
def the_tables_grow_with_the_links_and_addresses():
    lab = lab_with()
    lab.router.ip("".join(f"link add m{i} group 7 type dummy\n"
                          f"address add 100.64.{i}.1/32 dev m{i}\n" for i in range(140)))
    for i in range(140):
        eq(lab.ask(4, by_address(f"100.64.{i}.1")), DOWN)
        eq(lab.ask(6, lab.index(f"m{i}")), DOWN)
    lab.router.ip("link del group 7")
    check(lab, by_address("100.64.5.1"), MISSING)


main()
