# SPDX-License-Identifier: GPL-2.0
"""Who is answered, and what is counted.

    client                        router
    eth0 192.0.2.1 -------------- eth0 192.0.2.2
    eth1 192.0.3.1 -------------- eth1 192.0.3.2        and IPv6 alike
"""

import threading
from pathlib import Path

from lib import case, cases, defer, eq, fixture, main, matches
from probe.lab import OPEN, lab_with, shared_lab
from probe.packets import (MALFORMED, NO_INTERFACE, OK, by_address, by_index, by_name, extension,
                           version_of)

KINDS = {"name": (by_name("lo"), 1), "index": (by_index(1), 1),
         "address": (by_address("127.0.0.1"), 1), "neighbor": (by_address("192.0.2.1"), 0)}
MISSING = NO_INTERFACE, 0


@fixture
def second_wire():
    return shared_lab().connect("eth1", 3)


def answered(wire, body=by_index(1), **options):
    """Whether there is a reply, which must not depend on the IP version."""
    ipv4, ipv6 = (wire.ask(version, body, **options) for version in (4, 6))
    eq(ipv4, ipv6)
    return ipv4 is not None


@case
def nothing_is_answered_by_default():
    lab = shared_lab()
    assert not answered(lab.wire)
    for policy in "allow index from any", "probe off\nallow index from any":
        lab.apply(policy)
        assert not answered(lab.wire)
    lab.apply("probe on")
    with lab.counting(not_allowed=2):
        assert not answered(lab.wire)


@cases(*KINDS)
def a_rule_allows_only_its_kind(allowed):
    lab = lab_with(f"probe on\nallow {allowed} from any\nallow clnp from any")
    for kind, (body, flags) in KINDS.items():
        eq(answered(lab.wire, body, flags=flags), kind == allowed, kind)


@case
def a_rule_allows_only_its_prefix():
    lab = lab_with("""probe on
        allow index from 198.51.100.64/26
        allow index from 2001:db8:5::/65
        allow index from 203.0.113.7
        allow name from 198.51.100.96/27""")
    for source, wanted in (
            ("198.51.100.63", False), ("198.51.100.64", True), ("198.51.100.127", True),
            ("198.51.100.128", False), ("203.0.113.7", True), ("203.0.113.6", False),
            ("2001:db8:5::1", True), ("2001:db8:5:0:7fff::1", True),
            ("2001:db8:5:0:8000::", False), ("c633:6440::1", False), ("32.1.13.184", False)):
        eq(lab.ask(version_of(source), by_index(1), source=source) is not None, wanted, source)
    lab.apply("probe on\nallow index from 0.0.0.0/0")
    eq((lab.ask(4, by_index(1))[0], lab.ask(6, by_index(1))), (OK, None))


@case
def what_is_refused_is_silent_even_if_malformed():
    lab = lab_with("probe on\nallow index from 203.0.113.0/24")
    for body in b"", extension(9, bytes(4)), extension(2, b"short"):
        assert not answered(lab.wire, body)
    lab.apply("probe on\nallow index from any")
    for body in b"", extension(9, bytes(4)), extension(2, b"short"):
        eq(lab.ask(4, body), (MALFORMED, 0))
        assert not answered(lab.wire, body, flags=0)
    assert not answered(lab.wire, extension(1, b""))


@case
def dev_ties_a_rule_to_the_link_of_arrival():
    other = second_wire()
    lab = lab_with("probe on\nallow index from any dev eth1\nallow name from any dev eth*\n"
                   "allow address from any dev eth")
    eq((answered(lab.wire), answered(other)), (False, True))
    # It is the link that counts, not whose address the request went to.
    eq(lab.ask(4, by_index(1), destination=other.router[4]), None)
    for wire in lab.wire, other:
        assert answered(wire, by_name("lo"))
        assert not answered(wire, by_address("127.0.0.1"))


@case
def accept_off_on_the_most_specific_line():
    other = second_wire()
    lab = lab_with(OPEN + "link * accept on\nlink eth* accept off\nlink eth1 accept on")
    with lab.counting(not_accepted=2):
        assert not answered(lab.wire)
    eq(other.ask(4, by_name("eth0"))[0], OK)


@case
def by_name_off_hides_a_links_names_alone():
    lab = lab_with(OPEN + "link d0 by-name off by-description on")
    lab.links(d0="type dummy")
    lab.router.ip("link property add dev d0 altname other\nlink set d0 alias text")
    for body, wanted in ((by_name("d0"), MISSING), (by_name("other"), MISSING),
                         (by_name("text"), (OK, 0)), (lab.index("d0"), (OK, 0))):
        eq((lab.ask(4, body), lab.ask(6, body)), (wanted, wanted))


@case
def lines_hold_for_links_that_come_or_are_renamed_later():
    lab = lab_with(OPEN + "link secret* by-name off\nlink late0 accept off")
    lab.links(secret0="type dummy", plain0="type dummy")
    eq((lab.ask(4, by_name("secret0")), lab.ask(4, by_name("plain0"))), (MISSING, (OK, 0)))
    lab.router.ip("link set secret0 name plain1\nlink set plain0 name secret0")
    eq((lab.ask(4, by_name("secret0")), lab.ask(4, by_name("plain1"))), (MISSING, (OK, 0)))
    lab.router.ip("link set plain1 name plain0")
    assert not answered(lab.connect("late0", 4))


@case
def counters_by_rule_and_link_outlast_a_change():
    other = second_wire()
    policy = "probe on\nallow index from 192.0.2.0/24\nallow index,name from 0.0.0.0/0\n"
    lab = lab_with("")
    lab.apply(policy)
    family = lab.family

    def hits():
        return {m["line"]["prefix-len"]: m["hits"] for m in family.dump("line-get") if "hits" in m}

    def eth1():
        link, = (m["link"] for m in family.dump("link-get") if m["link"]["name"] == "eth1")
        return link["answered"], link["silent"]

    before = eth1()
    with lab.counting(answered=4, not_allowed=1):
        lab.ask(4, by_index(1))
        lab.ask(4, by_name("lo"))
        other.ask(4, by_index(1))
        other.ask(4, by_index(999))
        other.ask(6, by_index(1))
    eq(hits(), {24: 1, 0: 3})
    lab.apply(policy + "allow name from 10.0.0.0/8")
    lab.ask(4, by_index(1))
    eq(hits(), {24: 2, 0: 3, 8: 0})
    eq(eth1(), (before[0] + 2, before[1] + 1))


@case
def each_verdict_is_traced():
    lab = lab_with("probe on\nallow index from any")
    trace = Path("/sys/kernel/tracing/instances/xecho-test")
    trace.mkdir()
    defer(trace.rmdir)
    (trace / "events/xecho/xecho_verdict/enable").write_text("1")
    lab.ask(4, by_index(1))
    lab.ask(6, by_name("lo"))
    text, where = (trace / "trace").read_text(), f"netns={lab.router.path.stat().st_ino} dev=eth0"
    matches(text, rf"{where} source=192\.0\.2\.1 kind=index verdict=answered$")
    matches(text, rf"{where} source=2001:db8::1 kind=name verdict=not-allowed$")


@case
def no_packet_sees_half_of_an_apply():
    """Each policy hides d0 and answers; any mixture of the two reveals it or is silent."""
    filler = "".join(f"allow name from 10.{i // 256}.{i % 256}.0/24\n" for i in range(500))
    policies = ["probe on\nrate off\nallow index from 192.0.2.0/24\nlink d0 domain a\n" + filler,
                "probe on\nrate off\nallow index from 192.0.2.1\nlink eth0 domain a\n" + filler]
    lab = lab_with(policies[0])
    lab.links(d0="type dummy")
    applied = []
    swapper = threading.Thread(
        target=lambda: applied.extend(lab.apply(policies[i % 2]) for i in range(1, 11)))
    packet, sent = lab.wire.packet(4, lab.index("d0")), 0
    swapper.start()
    defer(swapper.join)
    while swapper.is_alive():
        lab.wire.send(*[packet] * 20)
        eq([reply.result for reply in lab.wire.replies()], [MISSING] * 20)
        sent += 20
    assert len(applied) == 10 and sent


main()
