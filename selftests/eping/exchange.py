# SPDX-License-Identifier: GPL-2.0
"""What eping sends, and which packets it takes for answers. See peer.py for the network."""

import signal
import struct

from lib import case, cases, contains, eq, main, matches, run, tmpdir
from lib.clientcheck import select
from peer import (ACTIVE, HAS_IPV4, HAS_IPV6, MODES, PROXY, STRANGER, events, finish, packed, peer)

NSAP = "49000102005e00530100"


def address(afi, value):
    return struct.pack("!HBx", afi, len(value)) + value + bytes(-len(value) % 4)


def one_request(arguments, kind="ping"):
    eping = peer().start(f"-c 1 {arguments}", kind)
    request = peer().request()
    peer().reply(request, state=2)
    finish(eping, 0)
    return request


@cases(4, 6)
def every_kind_of_target(version):
    shapes = [
        ("name eth1", 1, 1, b"eth1"),
        ("ge-0/0/0:1.0", 1, 1, b"ge-0/0/0:1.0"),
        ("NAME 12345", 1, 1, b"12345\0\0\0"),
        ("deadbeefdeadbeef", 1, 1, b"deadbeefdeadbeef"),
        ("name " + "x" * 255, 1, 1, b"x" * 255 + b"\0"),
        ("index 4294967295", 1, 2, b"\xff" * 4),
        ("7", 1, 2, b"\0\0\0\7"),
        ("address 198.51.100.1", 1, 3, address(1, packed("198.51.100.1"))),
        ("fe80::5", 1, 3, address(2, packed("fe80::5"))),
        ("02:00:5e:00:53:01", 1, 3, address(16389, bytes.fromhex("02005e005301"))),
        ("02-00-5E-10-00-00-00-01", 1, 3, address(16390, bytes.fromhex("02005e1000000001"))),
        ("49.0001.0200.5E00.5301.00", 1, 3, address(3, bytes.fromhex(NSAP))),
        ("nsap 49.00.01.02", 1, 3, address(3, bytes.fromhex("49000102"))),
        ("neighbour 2001:db8::7", 0, 3, address(2, packed("2001:db8::7"))),
    ]
    eping = peer().start(f"-c 1 {PROXY[version]} " + " ".join(words for words, *_ in shapes))
    for words, local, ctype, payload in shapes:
        request = peer().request()
        eq((request.flags, request.ctype, request.payload), (local, ctype, payload), words)
        eq(len(request.data), 8, "bytes of data")
        peer().reply(request, state=2)
    finish(eping, 0)


@cases(4, 6)
def no_target_means_the_proxy_itself(version):
    eq(one_request(PROXY[version]).payload,
       address(1 if version == 4 else 2, packed(PROXY[version])))


@case
def extension_checksum_is_never_zero():
    eq(one_request("192.0.2.2 index 56565").extension_sum, 0xFFFF)


@cases(**MODES)
def header_options(mode):
    version, kind = mode
    source = {4: "192.0.2.11", 6: "2001:db8::11"}[version]
    request = one_request(f"-t 7 -Q 0xb8 -s 101 -I {source} -I tun0 {PROXY[version]} 1", kind)
    eq((request.ttl, request.tos, len(request.data)), (7, 0xB8, 101))
    eq(request.source, packed(source))


@case
def habits_of_ping():
    eq(one_request("-n -O -p ff00a5 192.0.2.2 eth1").data, bytes.fromhex("ff00a5ff00a5ff00"))
    eping = peer().start("-j -c 1 -p 01 192.0.2.2 eth1")
    request = peer().request()
    peer().reply(request, body=request.body[:-1] + b"\2")
    eq(events(eping, 0)[0]["detail"]["echo"], "altered")


@case
def mark_selects_a_route():
    peer().ns.ip("rule add fwmark 9 table 9\nroute add 198.51.100.0/24 dev tun0 table 9")
    eq(one_request("-m 9 198.51.100.1").destination, packed("198.51.100.1"))
    contains(finish(peer().start("-c 1 198.51.100.1"), 2), "cannot send: Network is unreachable")


@cases("ping", "raw")
def link_local_proxy(kind):
    eq(one_request("fe80::2%tun0", kind).payload, address(2, packed("fe80::2")))
    eq(one_request("-I tun0 fe80::2", kind).destination, packed("fe80::2"))
    eq(one_request("-I fe80::1%tun0 fe80::2%tun0", kind).source, packed("fe80::1"))


@cases(4, 6)
def a_request_is_never_fragmented(version):
    contains(finish(peer().start(f"-c 1 -s 1500 {PROXY[version]}"), 2), "Message too long")


@case
def tshark_decodes_our_requests():
    # Without data: tshark takes it for part of the extension when it sums that.
    packets = [one_request(f"-s 0 {PROXY[version]} eth10").packet for version in (4, 6)]
    capture = tmpdir() / "requests.pcap"
    capture.write_bytes(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, 101) + b"".join(
        struct.pack("<8xII", len(packet), len(packet)) + packet for packet in packets))
    fields = ["icmp.type", "icmpv6.type", "icmp.ext.checksum.status", "icmp.int_ident.name",
              "_ws.expert.message"]
    decoded = run(f"tshark -n -r {capture} -T fields -E separator=, -e " + " -e ".join(fields))
    eq(decoded.stdout.split(), ["42,,1,eth10,", ",160,1,eth10,"])


@case
def every_answer_in_words():
    answers = [
        ("1", dict(bits=ACTIVE | HAS_IPV4 | HAS_IPV6), "up", "index 1 is up (IPv4, IPv6)"),
        ("a", dict(bits=ACTIVE | HAS_IPV6), "up", "a is up (IPv6)"),
        ("b", dict(bits=ACTIVE | 0x18, state=6), "up", "b is up (no IP)"),
        ("c", dict(bits=HAS_IPV4), "down", "c is down"),
        ("d", dict(code=1), "error", "d: malformed query"),
        ("e", dict(code=2), "error", "e: no such interface"),
        ("neighbor ::a", dict(code=3), "error", "neighbor ::a: no such table entry"),
        ("f", dict(code=4), "error", "f: multiple interfaces match"),
        ("g", dict(code=99), "error", "g: unknown error code 99"),
    ]
    states = zip("reserved incomplete reachable stale delay probe failed unassigned".split(),
                 "error down up up up up down error".split())
    answers += [(f"neighbor ::1{n}", dict(state=n), result, f"neighbor ::1{n} is in state {name}")
                for n, (name, result) in enumerate(states)]
    eping = peer().start("-j -c 1 192.0.2.2 " + " ".join(target for target, *_ in answers))
    for _, reply, *_ in answers:
        peer().reply(peer().request(), **reply)
    eq([(e["result"], e["message"]) for e in select(events(eping, 4), "reply")],
       [answer[2:] for answer in answers])


@cases(**MODES)
def replies_with_and_without_the_body(mode):
    version, kind = mode
    eping = peer().start(f"-j -c 4 {PROXY[version]} eth1", kind)
    for body in (lambda b: b, lambda b: b"", lambda b: b[:-8], lambda b: b[:-8] + bytes(8)):
        request = peer().request()
        peer().reply(request, body=body(request.body))
    eq([e["detail"]["echo"] for e in select(events(eping, 0), "reply")],
       ["intact", "absent", "absent", "altered"])


@cases(**MODES)
def only_the_real_reply_counts(mode):
    version, kind = mode
    eping = peer().start(f"-j -c 1 {PROXY[version]} eth1", kind)
    request = peer().request()
    for fault in (dict(source=STRANGER[version]), dict(identifier=request.identifier ^ 0x100),
                  dict(sequence=request.sequence + 1), dict(length=7), dict(damage=0x0101),
                  dict(body=request.body.replace(b"eth1", b"eth2"))):
        peer().reply(request, code=2, **fault)
    peer().reply(request)
    eq([e["event"] for e in events(eping, 0)], ["reply", "statistics", "summary"])


@cases("ping", "raw")
def duplicates_are_marked_and_do_not_count(kind):
    eping = peer().start("-c 2 192.0.2.2 eth1", kind)
    first, second = peer().request(), peer().request()
    peer().reply(first)
    peer().reply(first, code=2)
    eping.wait_output(r"seq=1 .*\(duplicate\)")
    peer().reply(second)
    contains(finish(eping, 0), "2 sent, 2 received, 0% loss, 1 duplicate\n")


@cases("ping", "raw")
def the_sequence_wraps(kind):
    eping = peer().start("-j -c 300 -i 0 192.0.2.2 eth1", kind)
    requests = []
    for number in range(1, 301):
        requests.append(peer().request())
        eq(requests[-1].sequence, number % 256)
        if number == 280:
            peer().reply(requests[-257], code=2)
        peer().reply(requests[-1])
    eq([(e["seq"], e["result"], e["duplicate"]) for e in select(events(eping, 0), "reply")],
       [(number, "up", False) for number in range(1, 301)])


@cases("ping", "raw")
def more_probes_in_flight_than_sequence_numbers(kind):
    eping = peer().start("-c 1 --rate 100000 192.0.2.2 index 1-600", kind)
    requests = [peer().request() for _ in range(600)]
    for request in reversed(requests):
        peer().reply(request, bits=ACTIVE if request.payload[3] % 3 == 0 else 0, body=b"")
    rows = [line.split() for line in finish(eping, 3).splitlines()[1:601]]
    eq([(int(row[2]), row[7]) for row in rows],
       [(index, "down" if index % 256 % 3 else "up") for index in range(1, 601)])


# Not ping6: the kernel keeps these errors from an IPv6 ping socket.
@cases(ping4=(4, "ping"), raw4=(4, "raw"), either6=(6, "either"))
def an_error_is_shown_and_ends_no_run(mode):
    version, kind = mode
    errors = {4: [(3, 1), (11, 0), (3, 13), (3, 4, 1400)],
              6: [(1, 3), (3, 0), (1, 1), (2, 0, 1400)]}
    # A proxy of its own, since the kernel remembers the MTU.
    eping = peer().start(f"-j -w 200 -i 0 {PROXY[version]}2 eth1", kind)
    for error in errors[version]:
        peer().error(peer().request(), *error)
    eping.wait_output('"event":"error"', 4)
    peer().reply(peer().request())
    eping.wait_output('"event":"reply"')
    eping.signal(signal.SIGTERM)
    eq([(e["seq"], e["from"], e["message"]) for e in select(events(eping, 0), "error")],
       [(number, STRANGER[version], text) for number, text in enumerate(
           ["host unreachable", "hop limit exceeded", "administratively prohibited",
            "packet too big (MTU 1400)"], 1)])


@case
def an_error_is_not_an_answer():
    eping = peer().start("-c 1 192.0.2.2 eth1")
    peer().error(peer().request(), 3, 0)
    matches(finish(eping, 1), r"^error from 192.0.2.9: network unreachable seq=1 ")
    contains(eping.stdout, "1 sent, 0 received, 100% loss, 1 error\n")
    eq(eping.stderr, "")


@case
def a_late_reply_counts():
    eping = peer().start("-W 0.01 -i 100 192.0.2.2 eth1")
    request = peer().request()
    eping.wait_output("^no answer seq=1$")
    peer().reply(request)
    eping.wait_output(r"seq=1 .*\(late\)$")
    eq(eping.stop(), 0)


@case
def a_long_name_is_padded_until_that_is_refused():
    name = b"thirteen-long"
    eping = peer().start(f"-j -c 1 192.0.2.2 {name.decode()}")
    padded = peer().request()
    eq(padded.payload, name + bytes(3))
    peer().reply(padded, code=1)
    unpadded = peer().request()
    eq(unpadded.payload, name)
    peer().reply(padded, code=1)
    peer().reply(unpadded, code=1)
    eq([e["bytes"] for e in select(events(eping, 4), "reply")], [len(unpadded.icmp)])


main()
