# SPDX-License-Identifier: GPL-2.0
"""The rate limiter. Bounds are worked out from the time that a test really took."""

import os
import time
from collections import Counter

from lib import case, cases, eq, main, wait_for
from probe import packets
from probe.lab import lab_with

BODY = packets.by_index(1)


def limited(rate):
    """Another rate first: the limiter is kept while its rates are."""
    lab = lab_with("rate off")
    lab.apply(f"probe on\n{rate}\nallow index from 198.18.0.0/15\nallow index from 2001:db8::/32")
    return lab


def source(number, version=4):
    return f"198.18.{number // 256}.{number % 256}" if version == 4 else f"2001:db8:5::{number:x}"


def request(lab, address):
    return lab.wire.packet(packets.version_of(address), BODY, address)


def flood(lab, requests):
    """Replies by address, and the seconds taken, with a clock tick to spare."""
    began = time.monotonic()
    lab.wire.send(*requests)
    replies = Counter(reply.addresses[1] for reply in lab.wire.replies())
    return replies, time.monotonic() - began + 0.02


@cases(4, 6)
def one_source_gets_its_share(version):
    lab = limited("rate 1000 per-source 5")
    before = lab.verdicts()
    replies, seconds = flood(lab, [request(lab, source(1, version))] * 300)
    assert 5 <= replies.total() <= 5 + 5 * seconds < 300
    eq(lab.verdicts() - before,
       Counter({"answered": replies.total(), "source-rate": 300 - replies.total()}))
    eq(lab.ask(version, BODY, source=source(2, version))[0], packets.OK)
    wait_for(lambda: lab.ask(version, BODY, source=source(1, version)), "the budget to return")


@cases(4, 6)
def many_sources_share_the_total(version):
    lab = limited("rate 20 per-source 10")
    before = lab.verdicts()
    replies, seconds = flood(lab, [request(lab, source(i, version)) for i in range(1000)])
    assert 20 <= replies.total() <= 20 + 20 * seconds < 1000
    assert (lab.verdicts() - before)["total-rate"] > 900 - 20 * seconds


@cases(singly=10, in_batches=400)
def all_cpus_share_one_budget(rate):
    lab = limited(f"rate 100000 per-source {rate}")
    home, began, total = os.sched_getaffinity(0), time.monotonic(), 0
    for cpu in range(os.cpu_count()):
        os.sched_setaffinity(0, [cpu])
        total += flood(lab, [request(lab, source(1))] * 3 * rate)[0].total()
    os.sched_setaffinity(0, home)
    assert 0.95 * rate <= total <= rate + rate * (time.monotonic() - began + 0.02)


@case
def credit_taken_in_batches_stays_within_the_rate():
    lab = limited("rate 400")
    packet = request(lab, source(1))
    replies, seconds = flood(lab, [packet] * 3000)
    assert 290 <= replies.total() <= 400 + 400 * seconds


@case
def what_is_refused_uses_no_budget():
    lab = limited("rate 4")
    good = request(lab, source(1))
    bad_checksum = good[:-1] + b"\2"
    wrong_kind = lab.wire.packet(4, packets.by_name("lo"), source(1))
    refused = [request(lab, "203.0.113.1"), bad_checksum, wrong_kind] * 50
    eq(flood(lab, refused + [good] + refused + [good])[0].total(), 2)


@cases("rate 40 per-source 10", "rate 40")
def a_noisy_source_starves_no_other(rate):
    lab = limited(rate)
    noise, quiet = [request(lab, source(1))] * 150, [source(i) for i in range(2, 8)]
    replies, _ = flood(lab, [p for address in quiet for p in noise + [request(lab, address)]])
    eq([replies[packets.packed(address)] for address in quiet], [1] * len(quiet))
    assert replies.total() < 150 * len(quiet)


@cases(2, 3, 5)
def even_at_the_lowest_rates(rate):
    lab = limited(f"rate {rate}")
    replies, _ = flood(lab, [request(lab, source(1))] * 20 + [request(lab, source(2))])
    eq(replies[packets.packed(source(2))], 1)


@case
def a_change_of_other_lines_gives_no_fresh_burst():
    lab = limited("rate 1")
    family, packet = lab.family, request(lab, source(1))
    began, total = time.monotonic(), 0
    for i in range(10):
        family.do("line-add", line={"type": "link", "dev": f"x{i}", "accept": 0})
        total += flood(lab, [packet])[0].total()
    assert 1 <= total <= 1 + time.monotonic() - began + 0.02


@case
def rate_off_answers_everything():
    lab = limited("rate off")
    eq(flood(lab, [request(lab, source(1))] * 3000)[0].total(), 3000)


main()
