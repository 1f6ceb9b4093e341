# SPDX-License-Identifier: GPL-2.0
"""What xecho.ko keeps in 64-bit words: prefixes, counters and the rate limiter's time."""

import ipaddress
import time

from clnp.packets import clnp
from cross.machine import NET, OPEN, PEER, machine
from cross.wire import request
from lib import case, cases, contains, defer, eq, wait_for
from policy.samples import EVERY_LINE_TEXT
from probe.packets import NO_INTERFACE, OK, by_index, by_name

BODY = by_index(1)
CLOSED = OPEN.replace("allow name,index,address,neighbor,clnp from any\n", "")
ADDRESSES = {"ipv4": bytes.fromhex("0a9c35e6"),
             "ipv6": bytes.fromhex("fd129c35e647b8d1 2a63f0859e17c4db"),
             "nsap": bytes.fromhex("47129c35e647b8d1 2a63f0859e17c4db 718ea35c")}


@cases(**ADDRESSES)
def policy_finds_the_longest_prefix_of_each_length(address):
    """A source that leaves ADDRESS at one bit belongs to the prefix that ends before that bit."""
    size, number = len(address), int.from_bytes(address, "big")
    lengths = range(8, 8 * size + 1)

    def line(bits):
        spare = 8 * size - bits
        prefix = (number >> spare << spare).to_bytes(size, "big")
        if size == 20:
            return f"allow clnp from {prefix[:(bits + 7) // 8].hex()}/{bits}\n"
        return f"allow index from {ipaddress.ip_address(prefix)}/{bits}\n"

    def leaving_at(bit):
        source = (number ^ (1 << 8 * size >> bit + 1)).to_bytes(size, "big")
        if size == 20:
            return clnp(source, NET)
        return request(4 if size == 4 else 6, BODY, str(ipaddress.ip_address(source)))

    guest = machine(CLOSED + "".join(map(line, reversed(lengths))))
    # Neighbouring lines get different counts, so that a hit on the wrong one shows.
    hits = [1 + bits % 3 for bits in lengths]
    sent = [leaving_at(bits) for bits, count in zip(lengths, hits) for _ in range(count)]
    ask = guest.wire.clnp if size == 20 else guest.wire.probe
    eq((len(ask(*sent)), ask(leaving_at(7))), (len(sent), []))
    eq([rule["hits"] for rule in guest.ctl("stats")["rules"]], hits)


@case
def policy_finds_the_longest_link_pattern_of_each_length():
    stem = "pqrstuvwxyzPQR"
    names = {size: stem[:size] + "_" for size in range(1, len(stem) + 1)}
    guest = machine(OPEN + "".join(f"link {stem[:size]}* by-name {'on' if size % 2 else 'off'}\n"
                                   for size in names))
    guest.ip("\n".join(f"link add {name} group 7 type dummy" for name in names.values()))
    defer(guest.ip, "link delete group 7")
    replies = guest.wire.probe(*(request(4, by_name(name)) for name in names.values()))
    eq([reply.code for reply in replies], [OK if size % 2 else NO_INTERFACE for size in names])


@case
def policy_ties_a_line_to_the_link_of_arrival():
    wire = machine(CLOSED + "allow index from any dev et*\nallow name from any dev te*").wire
    replies = wire.probe(request(4, by_name("lo")), request(4, BODY))
    eq([reply.message[8:] for reply in replies], [BODY])


@case
def policy_is_saved_as_it_was_applied():
    policy = EVERY_LINE_TEXT.replace("rate 500 per-source 50", "rate 16909060 per-source 66051")
    guest = machine("".join(reversed(policy.splitlines(keepends=True))))
    eq(guest.sh("xechoctl save"), policy)
    eq(guest.ctl("show")["rate"], {"total": 0x01020304, "per_source": 0x010203})


def counters(guest):
    stats = guest.ctl("stats")
    probe, echo = stats["requests"]["probe"], stats["requests"]["clnp"]
    eth0, = (link for link in stats["links"] if link["name"] == "eth0")
    return [probe["answered"], probe["not-allowed"], echo["answered"], eth0["answered"],
            eth0["silent"], stats["rules"][0]["hits"],
            guest.ctl("clnp show")["counters"]["received"]]


@case
def counters_carry_past_32_bits():
    """The last two counters start at 0, so the requests take their low words past the end."""
    leap = 0x81020304_fffffffe
    guest = machine(CLOSED + "allow index,clnp from any")
    before = counters(guest)
    guest.sh(f"insmod /xecho/xecho_test_counters.ko add={leap}; rmmod xecho_test_counters")
    guest.wire.probe(*[request(4, BODY)] * 3, *[request(6, by_name("lo"))] * 4)
    guest.wire.clnp(*[clnp(PEER, NET)] * 5)
    # A change of policy hands the counts on to the new one.
    guest.sh("xechoctl link lo accept off")
    eq([new - old - leap for old, new in zip(before, counters(guest))], [3, 4, 5, 8, 4, 8, 5])
    contains(guest.sh("xechoctl stats"), f"{leap + 8} allow index,clnp from any\n")


def flood(wire, packets):
    """Send these until some go unanswered. Return the numbers sent and answered, and the time."""
    began, sent, answered = time.monotonic(), 0, 0
    while sent == answered:
        assert sent < 100 * len(packets), "nothing is refused"
        sent += len(packets)
        answered += len(wire.probe(*packets))
    # The guest's clock may be a tick ahead.
    return sent, answered, time.monotonic() - began + 0.02


@cases(singly=(4, 5, "203.0.113.1", "203.0.113.2"),
       in_batches=(6, 128, "2001:db8:5::1", "2001:db8:6::1"))
def rate_of_one_source(example):
    version, rate, noisy, quiet = example
    guest = machine(OPEN.replace("rate off", f"rate 1000000 per-source {rate}"))
    before, packet = guest.probe_verdicts(), request(version, BODY, noisy)
    sent, answered, seconds = flood(guest.wire, [packet] * 200)
    # The burst, and no more than the rate allows in the time that this really took.
    assert rate <= answered <= rate + rate * seconds
    eq(guest.probe_verdicts() - before, {"answered": answered, "source-rate": sent - answered})
    eq(len(guest.wire.probe(request(version, BODY, quiet))), 1, "replies to another source")
    flood(guest.wire, [packet] * 200)
    wait_for(lambda: guest.wire.probe(packet), "the budget to return")


@case
def rate_of_all_sources():
    guest = machine(OPEN.replace("rate off", "rate 20 per-source 20"))
    before = guest.probe_verdicts()
    sent, answered, seconds = flood(
        guest.wire, [request(4, BODY, f"203.0.113.{host}") for host in range(1, 201)])
    assert 20 <= answered <= 20 + 20 * seconds
    eq(guest.probe_verdicts() - before, {"answered": answered, "total-rate": sent - answered})
