# SPDX-License-Identifier: GPL-2.0
"""The long timers, in a guest whose clock counts instructions and leaps while it is idle.

So minutes pass in moments, and the times read here do not depend on the host's load.
"""

import time

from clnp import packets
from clnp.bed import A, HOST, NET, ROUTER, bed
from clnp.packets import ALL_ES, ALL_IS, MS, REPORT, SP, clnp, esh, ish
from lib import case, cases, eq, main

# The kernel's timer wheel may fire a timer late by an eighth of its delay.
SLACK = 9 / 8


def patient_bed(policy):
    b = bed(policy, fresh=True)
    b.a.socket.settimeout(300)
    return b


@cases(host=(HOST, ALL_IS, esh), router=(ROUTER, ALL_ES, ish))
def a_hello_goes_out_every_minute(example):
    policy, group, hello = example
    b = patient_bed(policy)
    b.a.drain(hellos=True)
    times = []
    for _ in range(3):
        frame = b.a.receive(hellos=True)
        times.append(time.monotonic())
        eq((frame.to, frame.payload), (group, hello(NET, holding=190)))
    for earlier, later in zip(times, times[1:]):
        assert 59.9 < later - earlier < 60 * SLACK, times


@case
def reassembly_ends_after_30_seconds_however_long_the_lifetime():
    b = patient_bed(ROUTER)
    # A lifetime counts half seconds, so this one would last 127 seconds.
    first = clnp(A, NET, bytes(8), flags=SP | MS | REPORT, whole=16, lifetime=255)
    start = time.monotonic()
    b.a.send(first)
    report = b.a.receive().pdu
    assert 29.9 < time.monotonic() - start < 30 * SLACK
    eq(report.options[packets.REASON], bytes([0xA1, 0]))
    eq((b.status()["reassembly-bytes"], b.status()["reassembly-expired"]), (0, 1))


main()
