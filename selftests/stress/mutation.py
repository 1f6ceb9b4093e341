# SPDX-License-Identifier: GPL-2.0
"""Seeded mutations of good frames and netlink messages, sent to the loaded modules.

Checksums are mostly put right afterwards, so that a mutant gets past the first check.
"""

import errno
import random
import socket
import struct
from collections import Counter

from clnp import packets as osi
from lib import case, cases, eq, fail, genl, main, note
from policy.router import Client
from policy.samples import EVERY_LINE, PROBE_ON, allow
from probe import packets
from probe.packets import by_address, by_afi, by_index, by_name
from stress import rig
from stress.rig import (A, B, DEBUG, ETH0, FORWARDING, NET, NO_RATE, OWN, OWN_MAC, PEER, PEER_MAC,
                        ROUNDS, SEED, Router, Tap, link, neighbor, net, osi_frame, probe, route)
from stress.traffic import outcome

TRIALS = (300 if DEBUG else 600) * ROUNDS
EDGES = 0, 1, 2, 3, 4, 7, 8, 9, 16, 20, 21, 43, 44, 58, 60, 127, 128, 254, 255
MTU, SMALL_MTU = 1500, 128
POLICY = [PROBE_ON, NO_RATE, link("eth*", clnp=1, by_description=1), link("eth2", domain="other"),
          net(NET), neighbor(A, "eth0"), neighbor(B, "eth1"), route("49", "eth2"),
          allow("name,index,address,neighbor", "192.0.2.0/24"), allow("clnp", "49/8"),
          allow("name,index,address,neighbor", "2001:db8::/64")]
BODIES = [by_name("eth0"), by_name("uplink" * 30), by_index(ETH0) + bytes(range(200)),
          by_address(OWN[4]), by_address(PEER[6]), by_afi(6, packets.mac(OWN_MAC)),
          by_afi(16390, bytes(8)), by_afi(3, osi.nsap(NET))]
IPV4_OPTIONS = b"", b"", b"\1\1\1\0", b"\7\7\4" + bytes(5), b"\x44\x08\5\0" + bytes(4)
HOP_BY_HOP, ROUTING, DESTINATION = 0, 43, 60
# Each without its first octet, which names the next.
EXTENSIONS = {HOP_BY_HOP: b"\0\1\4" + bytes(4), DESTINATION: b"\1\x1e\x0c" + bytes(12),
              ROUTING: b"\2\4\0" + bytes(20)}
OPTIONS = [osi.record_route(30), osi.record_route(12, B, complete=True), osi.source_route(NET, B),
           osi.source_route(NET, complete=True), osi.option(osi.PADDING, bytes(5)),
           osi.option(osi.QOS, b"\xc1"), osi.option(osi.PRIORITY, b"\3"),
           osi.option(osi.SECURITY, b"\x40\1")]
REASSEMBLY_EXPIRED = 0xA1


def overwritten(chance, data, end):
    """With a few of the first END octets changed."""
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 1, 2, 4])):
        at = chance.randrange(min(end, len(data)))
        data[at] = chance.choice([chance.choice(EDGES), data[at] ^ 1 << chance.randrange(8),
                                  data[at] + chance.choice([-1, 1]) & 255])
    return bytes(data)


def mutated(chance, data, end):
    at, size = chance.randrange(1, len(data) + 1), chance.choice([1, 2, 4, 8, 40])
    match chance.randrange(8):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + chance.randbytes(size) + data[at:]
        case 2:
            return data[:at] + data[at + size:]
    return overwritten(chance, data, end)


def disordered(chance, pieces):
    if chance.random() < 0.2:
        pieces.append(chance.choice(pieces))
    if chance.random() < 0.5:
        chance.shuffle(pieces)
    return pieces


def bed(*more):
    rig.load_all()
    router = Router()
    taps = [router.connect(), Tap(router, 11, "eth1", mtu=SMALL_MTU), Tap(router, 12, "eth2")]
    router.rtnl.set(ETH0, alias="uplink" * 30)
    for gateway in PEER.values():
        router.rtnl.default_route(ETH0, gateway)
    router.apply([*POLICY, *more])
    return router, taps


def trials(router):
    """In the second half a listener shares each frame, which must then be copied."""
    for number in range(TRIALS):
        if number == TRIALS // 2:
            router.ns.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3))
        yield number


def shown(tally, *wanted):
    note(dict(tally))
    eq([kind for kind in wanted if not tally[kind]], [], "what no mutant led to")


def probe_mutant(chance, version, number):
    """An ICMP message, and the IP packets that carry it."""
    ends, body = (PEER[version], OWN[version]), chance.choice(BODIES)
    if chance.random() < 0.7:
        body = mutated(chance, body[:2] + bytes(2) + body[4:], 16)
    message = packets.request(*ends, body, flags=chance.choice([1, 1, 1, 0, 255]),
                              identifier=number & 0xffff)
    payload, protocol = message, packets.ICMP[version]
    for kind in chance.choices(list(EXTENSIONS), k=chance.randrange(3) * (version == 6)):
        payload, protocol = bytes([protocol]) + EXTENSIONS[kind] + payload, kind
    if chance.random() < 0.3:
        size = 8 * (len(payload) // chance.choice([8, 16, 24]) + 1)
        sent = disordered(chance, rig.fragments(version, payload, size, number, protocol))
        headers = 20 if version == 4 else 48
    else:
        sent = [packets.ip(*ends, payload, protocol, options=chance.choice(IPV4_OPTIONS))]
        headers = len(sent[0]) - len(message)
    if chance.random() < 0.4:
        packet = overwritten(chance, sent.pop(), headers)
        sent.append(rig.resummed(packet) if version == 4 else packet)
    return message, sent


@cases(4, 6)
def probe_frames(version):
    router, (tap, *_) = bed()
    chance, tally = random.Random(SEED), Counter()
    head = probe(version, b"")[:14]
    allowed = packets.packed(PEER[version])[:3 if version == 4 else 8]
    for number in trials(router):
        message, sent = probe_mutant(chance, version, number)
        answers = tap.exchange(*(head + packet for packet in sent))
        tally[outcome(answers[:1])] += 1
        # A repeated packet that is whole by itself is a second request.
        assert len(answers) <= 1 + (len(sent) > 1)
        for frame in answers:
            reply = packets.reply_in(frame[14:])
            tally["from pieces"] += len(sent) > 1
            assert len(frame) - 14 <= sum(map(len, sent))
            assert len(reply.message) <= len(message)
            assert reply.message[4:7] == message[4:7] and message[8:].startswith(reply.message[8:])
            assert reply.addresses[1].startswith(allowed)
            assert reply.code <= packets.MULTIPLE and not (reply.code and reply.flags)
    shown(tally, None, packets.OK, packets.MALFORMED, packets.NO_INTERFACE, "from pieces")
    eq(outcome(tap.exchange(probe(version, by_index(ETH0)))), packets.OK)


def osi_mutant(chance, number):
    if chance.random() < 0.25:
        sent = [chance.choice([osi.esh(B, A), osi.ish(B), osi.redirect(A, OWN_MAC, B),
                               osi.redirect(B, PEER_MAC)])]
    else:
        kind = chance.choice([osi.ERQ, osi.ERQ, osi.ERQ, osi.DT, osi.ERP, osi.ER])
        options = {option[0]: option for option in chance.sample(OPTIONS, chance.randrange(3))}
        data = chance.choice([chance.randbytes(chance.choice([9, 200])), osi.clnp(NET, A)])
        sent = [osi.clnp(A, osi.nsap(chance.choice([NET, NET, B]), chance.choice([0, 30, 30, 31])),
                         data, kind, unit=number * 37 & 0xffff, options=b"".join(options.values()))]
        if chance.random() < 0.3:
            sent = disordered(chance, osi.parse(sent[0]).pieces(8 * (len(data) // 24 + 1)))
    if chance.random() < 0.85:
        pdu = mutated(chance, sent[-1], sent[-1][1])
        sent[-1] = osi.summed(pdu) if len(pdu) > 9 and chance.random() < 0.9 else pdu
    return sent


def judge_osi(raw, sent):
    """Check one PDU that the router sent, and return what it is."""
    if raw[0] == 0x82:
        assert raw[1] == len(raw) and osi.summed(raw) == raw
        return "es-is"
    assert int.from_bytes(raw[5:7], "big") == len(raw)
    assert not any(raw[7:9]) or osi.summed(raw) == raw
    kind, data = raw[4] & 0x1f, raw[raw[1]:]
    addresses = raw[9:11 + raw[9] + raw[10 + raw[9]]]
    if any(pdu[9:].startswith(addresses) and pdu[4] & 0x1f == kind for pdu in sent):
        assert any(data in pdu and pdu[3] == raw[3] + 1 for pdu in sent)
        return "relayed"
    pdu = osi.parse(raw)
    assert pdu.destination[0] == 0x49 and pdu.source[:-1] == osi.nsap(NET)[:-1]
    if kind == osi.ER and pdu.options[osi.REASON][0] == REASSEMBLY_EXPIRED:
        return "late"
    # Nothing but what came in goes out.
    assert len(data) <= sum(map(len, sent)) and (len(sent) > 1 or data in sent[0])
    if kind == osi.ER:
        assert data[4] & osi.REPORT and data[4] & 0x1f != osi.ER
    return "report" if kind == osi.ER else "echo"


@cases(host=[], router=[FORWARDING])
def osi_frames(role):
    router, (near, small, foreign) = bed(*role)
    chance, tally = random.Random(SEED), Counter()
    for number in trials(router):
        sent = osi_mutant(chance, number)
        to = chance.choice([OWN_MAC] * 6 + [osi.ALL_ES])
        near.send(*(osi_frame(pdu, to) for pdu in sent))
        for tap, mtu in (near, MTU), (small, SMALL_MTU):
            for frame in tap.answers():
                assert len(frame) - 14 <= mtu
                tally[judge_osi(osi.Frame(frame).payload, sent)] += 1
    eq(foreign.answers(), [], "frames in another domain")
    learned = genl.Family("xecho_clnp", router.ns).dump("neighbor-get")
    eq({entry["dev"] for entry in learned}, {"eth0"}, "the links with neighbours")
    shown(tally, "echo", "report", "es-is", *["relayed"] * len(role))
    request = osi.clnp(A, NET, b"still there")
    assert any(frame.endswith(request) for frame in near.exchange(osi_frame(request)))


REFUSALS = {errno.EINVAL, errno.ERANGE, errno.EOPNOTSUPP, errno.ENOENT, errno.ESRCH, errno.ENODEV,
            errno.EMSGSIZE, errno.ENETDOWN, errno.ENETUNREACH, errno.EHOSTUNREACH,
            errno.EADDRNOTAVAIL, errno.EACCES}


def send_mutant(chance, family, message):
    """Return the error number, and how many notifications came before it."""
    body = message[genl.HEADER.size:]
    if len(body) > 4 and chance.random() < 0.9:
        body = body[:4] + mutated(chance, body[4:], len(body))
    else:
        body = overwritten(chance, body, 2)
    family.socket.send(struct.pack("I", genl.HEADER.size + len(body))
                       + message[4:genl.HEADER.size] + body)
    notifications = 0
    while (answer := family.receive()).type not in (genl.ERROR, genl.DONE):
        family.decode(answer)
        notifications += not answer.seq
    code = -struct.unpack_from("i", answer.body)[0]
    if code and code not in REFUSALS:
        fail(f"{errno.errorcode[code]} for {body.hex()}")
    return code, notifications


@case
def policy_messages():
    router, _ = bed()
    client, chance, tally = Client(router.ns), random.Random(SEED), Counter()
    client.subscribe("monitor")
    corpus = [client.message(operation, line=line) for line in EVERY_LINE.values()
              for operation in ("line-add", "line-del")]
    corpus += [client.message("check", kind="name", family="ipv4", source=bytes(4), dev="eth0",
                              target="eth2"),
               client.message("check", kind="clnp", family="nsap", source=osi.nsap(A), dev="eth1"),
               client.message("apply-commit", transaction=2, count=0),
               client.message("apply-abort", transaction=2), client.message("apply-begin"),
               client.message("line-get", genl.DUMP), client.message("link-get", genl.DUMP)] * 2
    generation = client.generation()
    for _ in range(TRIALS):
        code, changes = send_mutant(chance, client, chance.choice(corpus))
        assert changes <= (not code), "a refused request changed the policy"
        generation += changes
        tally[errno.errorcode.get(code, "changed" if changes else "taken")] += 1
    shown(tally, "changed", "taken", "EINVAL", "ERANGE")
    eq(client.generation(), generation, "the changes made, against those announced")
    # Whatever got in is a policy that can be saved and restored.
    lines = client.lines()
    client.apply(lines)
    eq(client.lines(), lines)


@case
def clnp_messages():
    router, taps = bed()
    family, chance, tally = genl.Family("xecho_clnp", router.ns), random.Random(SEED), Counter()
    hops = {"net": [osi.nsap(A), osi.nsap(B)], "complete": True}
    corpus = [family.message("send", destination=osi.nsap(address), **more)
              for address in (A, B, NET) for more in (
                  {"cookie": 1, "data": bytes(24), "lifetime": 3, "priority": 1, "qos": 2},
                  {"source": osi.nsap(NET), "ifindex": ETH0, "by_selector": True},
                  {"no_segmentation": True, "record_route": True}, {"source_route": hops})]
    corpus += [family.message("neighbor-get", genl.DUMP), family.message("status-get")]
    routes = [{"prefix": b"\x49\0\1", "area": True, "discard": True},
              {"prefix": osi.nsap(B)[:-1], "ifindex": ETH0, "via": osi.nsap(A)},
              {"ifindex": ETH0, "lladdr": b"\2" * 6}]
    corpus += [family.message("learned-set", total=total, first=first, learned=routes)
               for total, first in ((3, 0), (6, 0), (6, 3))]
    corpus += [family.message("learned-get", genl.DUMP)]
    for _ in range(TRIALS):
        code, _ = send_mutant(chance, family, chance.choice(corpus))
        tally[errno.errorcode.get(code, "taken")] += 1
        for frame in taps[0].answers() + taps[1].answers():
            assert not code, "a refused request was sent"
            eq(osi.Frame(frame).pdu.source[:-1], osi.nsap(NET)[:-1], "the source")
            tally["sent"] += 1
    shown(tally, "sent", "EINVAL", "ERANGE")


main()
