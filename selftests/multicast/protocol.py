# SPDX-License-Identifier: GPL-2.0
"""mpingd against RFC 6450, message by message. The network is drawn in bed.py."""

import ipaddress
import random
import socket
import struct
import time

from lib import case, cases, contains, eq, main
from multicast.bed import (NOBODY, SERVER, UNLIMITED, Mpingd, Station, Tap, is_stop, network,
                           receive, waiting)
from multicast.packets import (ASM, CLIENT_ID, CLIENT_TIME, GROUP, INFO, ME, OPTION_REQUEST,
                               PADDING, PORT, PREFIX, REPLY_SIZE, SEQ, SERVER_TIME, SESSION, SSM,
                               TTL, V2, VERSION, build, group, prefix, seq, stamp, v1_group, wants,
                               wildcard)

TTL64 = (TTL, b"\x40")
SAMPLE = {
    SEQ: seq(1), CLIENT_TIME: stamp(CLIENT_TIME, 1, 2), GROUP: group(SSM[4]), INFO: (INFO, b"x"),
    TTL: TTL64, PREFIX: wildcard(4), SESSION: (SESSION, bytes(16)),
    SERVER_TIME: stamp(SERVER_TIME, 1, 2), OPTION_REQUEST: wants(SERVER_TIME),
}


@cases(4, 6)
def session_without_configuration_or_privilege(version):
    Mpingd(user=NOBODY if "4294967295" in open("/proc/self/uid_map").read() else None)
    station = Station(version)
    offer = station.init()
    eq((offer.kind, offer.types), ("S", [VERSION, CLIENT_ID, GROUP, SESSION]))
    eq(offer.options[:3], [V2, ME, group(SSM[version])])
    eq(len(offer.one(SESSION)[1]), 16)

    listener = station.join()
    unicast = station.echo(offer.one(SESSION))
    for reply in unicast, receive(listener):
        eq(reply.data, build("A", *station.echo_options(), TTL64))
        eq((reply.source, reply.hop_limit), ((SERVER[version], PORT), 64))
    eq(station.answers() + waiting(listener), [], "more than a pair")


@cases(4, 6)
def replies_have_checksums_and_may_be_fragmented(version):
    Mpingd()
    tap, station = Tap(version), Station(version)
    eq(len(station.burst(1)), 1)
    packets = tap.packets()
    eq(len(packets), 3, "a pair and the sentinel")
    for _, ip, udp in packets:
        assert udp[6:8] != bytes(2)
        assert version == 6 or not ip[6] & 0x40


@case
def options_are_echoed_in_order_but_for_the_session():
    Mpingd(UNLIMITED)
    station = Station()
    listener, session = station.join(), station.session()
    options = [(65535, b""), seq(0xfffffffe), (REPLY_SIZE, b"\x10\x00"), (13, b"abc"), ME,
               stamp(CLIENT_TIME, 0xffffffff, 0xffffffff), (PADDING, b"odd"), (13, b"again"),
               group(SSM[4]), wants(4711), (REPLY_SIZE, b""), V2]
    for place in range(len(options) + 1):
        reply = station.ask("Q", *options[:place], session, *options[place:])
        eq(reply.data, build("A", *options, TTL64))
        eq(receive(listener).data, reply.data)


@case
def client_id_is_optional():
    Mpingd()
    station = Station()
    eq(station.ask("I", V2, wildcard(4)).types, [VERSION, GROUP, SESSION])
    eq(station.ask("Q", V2, seq(1), group(SSM[4])).types, [VERSION, SEQ, GROUP, TTL])


@case
def each_reply_has_its_own_timestamp_on_request():
    Mpingd()
    station = Station()
    listener = station.join()
    before = time.time_ns() // 1000
    replies = station.echo(wants(99, SERVER_TIME)), receive(listener)
    times = []
    for reply in replies:
        eq(reply.options[:-1], [*station.echo_options(), wants(99, SERVER_TIME), TTL64])
        seconds, microseconds = struct.unpack("!II", reply.one(SERVER_TIME)[1])
        times.append(seconds * 10**6 + microseconds)
    assert before <= times[0] < times[1] <= time.time_ns() // 1000


@case
def information_only_in_a_response_and_only_on_request():
    Mpingd('info "Zürich, rack 7"')
    station = Station()
    eq(station.ask("I", V2, ME, wants(INFO)).one(INFO)[1].decode(), "Zürich, rack 7")
    eq(station.ask("I", V2, ME, wants(INFO), wildcard(4)).types,
       [VERSION, CLIENT_ID, GROUP, INFO, SESSION])
    eq(station.ask("I", V2, ME, wants(SERVER_TIME, TTL, OPTION_REQUEST), wildcard(4)).types,
       [VERSION, CLIENT_ID, GROUP, SESSION])
    eq(station.echo(wants(INFO, PREFIX, SESSION)).types[4:], [OPTION_REQUEST, TTL])


@cases(4, 6)
def init_without_a_match_lists_the_ranges(version):
    Mpingd()
    station = Station(version)
    other = "232.9.0.0/16" if version == 4 else "ff35::/16"
    for asked in [], [prefix(other)], [wildcard(10 - version)], [(PREFIX, b"\x00\x63\x00")]:
        response = station.ask("I", V2, ME, *asked)
        eq(response.types, [VERSION, CLIENT_ID, PREFIX, PREFIX, SESSION])
        eq(response.all(PREFIX), [prefix(SSM[version]), prefix(ASM[version])])


@case
def prefixes_are_tried_in_order():
    Mpingd(UNLIMITED + "group 232.1.0.0/16\ngroup 239.2.3.0/24\ngroup ff3e::8000:0/100")
    station = Station()

    def offered(*prefixes, by=station):
        return ipaddress.ip_address(by.init(*prefixes).group)

    ssm, asm = ipaddress.ip_network("232.1.0.0/16"), ipaddress.ip_network("239.2.3.0/24")
    contains(asm, offered(prefix("238.0.0.0/8"), prefix("239.0.0.0/8"), prefix("232.0.0.0/8")))
    contains(ssm, offered(wildcard(6), prefix("224.0.0.0/4"), prefix("239.0.0.0/8")))
    eq(str(offered(prefix("232.1.2.3"))), "232.1.2.3")
    # Bits past the length are ignored, within its last octet and in further ones.
    contains(ipaddress.ip_network("232.1.0.0/17"), offered((PREFIX, b"\0\1\x11\xe8\1\x7f\xff")))
    contains(asm, offered((PREFIX, b"\0\1\x06\xed")))
    contains(ipaddress.ip_network("ff3e::8000:0/100"), offered(wildcard(6), by=Station(6)))
    eq(offered(), offered(), "a client keeps its group")
    assert len({offered(by=Station()) for _ in range(8)}) > 1


@cases(one=(VERSION, b"\1"), three=(VERSION, b"\3"), missing=(99, b""))
def another_version_gets_a_bare_response(option):
    Mpingd()
    station = Station()
    eq(station.ask("Q", option, ME, seq(7), v1_group(SSM[4]), wants(INFO)).data,
       build("S", V2, ME, seq(7)))
    eq(station.ask("I", option, ME, wildcard(4), wants(INFO)).data, build("S", V2, ME))


@cases(information=INFO, ttl=TTL, prefix=PREFIX, server_timestamp=SERVER_TIME)
def option_forbidden_in_a_request_stops(kind):
    Mpingd()
    is_stop(Station().echo(SAMPLE[kind]))


@case
def option_forbidden_in_init_gets_no_group():
    Mpingd(UNLIMITED)
    station = Station()
    for kind in SEQ, CLIENT_TIME, GROUP, INFO, TTL, SESSION, SERVER_TIME:
        eq(station.init(wildcard(4), SAMPLE[kind]).options,
           [V2, ME, seq(1)] if kind == SEQ else [V2, ME])
    for kind in REPLY_SIZE, PADDING, 13, 65535:
        eq(station.init(wildcard(4), (kind, b"?")).types, [VERSION, CLIENT_ID, GROUP, SESSION])


@case
def missing_or_repeated_option_stops():
    Mpingd(UNLIMITED)
    station = Station()
    is_stop(station.ask("Q", V2, ME, seq(1)))
    eq(station.ask("Q", V2, ME, group(SSM[4])).data, build("S", V2, ME))
    more = [SAMPLE[CLIENT_TIME], SAMPLE[OPTION_REQUEST], station.session()]
    eq(station.echo(*more).kind, "A")
    for again in station.echo_options() + more:
        is_stop(station.echo(*more, again))


@case
def impossible_length_stops():
    Mpingd(UNLIMITED)
    station, tap = Station(), Tap(4)
    lengths = {VERSION: (0, 2), CLIENT_ID: (0,), SEQ: (0, 3, 5), CLIENT_TIME: (0, 7, 9),
               GROUP: (0, 2, 5, 7, 18), OPTION_REQUEST: (0, 1, 3), SESSION: (0, 3)}
    for kind, wrong in lengths.items():
        others = [option for option in station.echo_options() if option[0] != kind]
        value = {VERSION: b"\2\2", GROUP: group(SSM[4])[1]}.get(kind, b"") + bytes(20)
        for length in wrong:
            response = station.ask("Q", *others, (kind, value[:length]))
            eq(response.data, build("S", V2, *(o for o in (ME, seq(1)) if o[0] != kind)))
    for value in (b"", b"\0\1", b"\0\1\x08", b"\0\1\x03\xe0", b"\0\1\x21" + bytes(5),
                  b"\0\1\x08" + bytes(5), b"\0\2\x07\xff", b"\0\2\x81" + bytes(17)):
        eq(station.init(wildcard(4), (PREFIX, value)).data, build("S", V2, ME))
    eq(tap.groups(), [])


@case
def truncated_or_overrunning_option_gets_nothing():
    Mpingd(UNLIMITED)
    station = Station()
    options = [*station.echo_options(), (13, b"abcd")]
    whole = build("Q", *options)
    ends = {len(build("Q", *options[:n])) for n in range(len(options) + 1)}
    cut = [whole[:n] for n in range(len(whole)) if n not in ends]
    eq(station.answers(*cut, whole + b"\0", whole + b"\0\x0d\xff\xffabc", b"I\0\0\xff\xff\2"), [])


@case
def only_requests_are_answered():
    Mpingd(UNLIMITED)
    station = Station()
    body = build("Q", *station.echo_options())[1:]
    eq(station.answers(*(bytes([kind]) + body for kind in b"AS\0qi\xfe\xff")), [])


@cases(4, 6)
def group_outside_the_ranges_stops(version):
    Mpingd(UNLIMITED)
    station, tap = Station(version), Tap(version)
    for address in ("232.43.211.235", "224.0.0.1", "ff3e::4321:1235", "ff02::1", "192.0.2.2",
                    "2001:db8::2", SSM[10 - version]):
        response = station.echo(to=address)
        is_stop(response)
        eq(response.all(PREFIX), [prefix(SSM[version]), prefix(ASM[version])])
    is_stop(station.ask("Q", V2, ME, seq(1), (GROUP, b"\0\x63abcd")))
    eq(len(station.burst(1)), 1)
    eq(tap.groups(), [SSM[version]])


@cases(4, 6)
def session_id_is_tied_to_the_address(version):
    Mpingd(UNLIMITED)
    station, other = Station(version), Station(version)
    kind, value = station.session()
    assert other.session() != (kind, value)
    is_stop(other.echo((kind, value)))
    flips = [value[:n] + bytes([value[n] ^ 1]) + value[n + 1:] for n in range(16)]
    for wrong in *flips, value[:15], value + b"\0":
        is_stop(station.echo((kind, wrong)))
    is_stop(Station(version).echo((kind, bytes(16))))
    # A second program on the host does not end the first one's session.
    Station(address=station.address).init()
    eq(station.echo((kind, value)).kind, "A")


@case
def restart_ends_sessions():
    first, station = Mpingd(), Station()
    session = station.session()
    eq(first.daemon.stop(), 0)
    Mpingd()
    is_stop(station.echo(session))
    assert station.session() != session


@cases("192.0.2.1", "192.0.2.11", "203.0.113.1", "2001:db8::1", "2001:db8::11", "2001:db8:1::1")
def replies_leave_from_the_address_reached(address):
    Mpingd()
    second = address in ("203.0.113.1", "2001:db8:1::1")
    station = Station(6 if ":" in address else 4, server=address)
    listener = station.join(link="c1" if second else "c0")
    for answer in station.init(), station.echo(), receive(listener):
        eq(answer.source, (address, PORT))


@cases("192.0.2.255", "255.255.255.255", "224.0.0.1", "ff02::1")
def request_to_many_is_ignored(address):
    Mpingd()
    station = Station(6 if ":" in address else 4)
    station.sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    station.sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"c0")

    def delivered():
        table = network()[1].run("cat /proc/net/snmp6 /proc/net/snmp").stdout.split()
        return (int(table[table.index("Udp6InDatagrams") + 1])
                + int(table[table.index("Udp:", table.index("Udp:") + 1) + 1]))

    before = delivered()
    station.sock.sendto(build("Q", *station.echo_options()), (address, PORT))
    eq(station.answers(), [])
    eq(delivered() - before, 2, "datagrams that mpingd read")


@cases(4, 6)
def largest_request(version):
    Mpingd()
    station = Station(version)
    listener = station.join()
    options = [*station.echo_options(), wants(SERVER_TIME)]
    room = 65490 - len(build("Q", *options, (13, b"")))
    filler = (13, random.Random(1).randbytes(room))
    for reply in station.ask("Q", *options, filler), receive(listener):
        eq((len(reply.data), reply.options[:-2]), (65507, [*options, filler]))
    is_stop(station.ask("Q", *options, (13, bytes(room + 1))))
    # The longest Init, whose response no datagram could hold.
    eq(station.answers(build("I", V2, (CLIENT_ID, bytes(65473)), wildcard(version))), [])


@case
def mutated_requests_never_crash_it():
    server = Mpingd(UNLIMITED, "--v1")
    station, tap, dice = Station(), Tap(4), random.Random(6450)
    seeds = [build("Q", *station.echo_options(), wants(SERVER_TIME), station.session()),
             build("I", V2, ME, prefix("232.0.0.0/8"), wants(INFO))]
    groups = set()
    for _ in range(50):
        batch = [bytearray(dice.choice(seeds)) for _ in range(40)]
        for data in batch:
            data[dice.randrange(len(data))] = dice.choice((0, 1, 255, dice.randrange(256)))
        assert {answer.kind for answer in station.answers(*batch)} <= set("AS")
        groups |= set(tap.groups())
    eq(groups - {ASM[4]}, {SSM[4]})
    eq(server.daemon.stop(), 0)


if __name__ == "__main__":
    main()
