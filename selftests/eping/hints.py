# SPDX-License-Identifier: GPL-2.0
"""What eping says about silence and about mistaken questions. See peer.py for the network."""

import signal

from lib import case, cases, contains, eq, main, matches
from lib.clientcheck import select
from peer import MODES, PROXY, STRANGER, events, finish, peer


def stalled(eping, act):
    """Act while eping is stopped, so that it cannot give up on us however slow we are."""
    ping = peer().ping()
    eping.signal(signal.SIGSTOP)
    act(ping)
    eping.signal(signal.SIGCONT)


@cases(**MODES)
def a_proxy_that_answers_ping_draws_advice_about_policy(mode):
    version, kind = mode
    eping = peer().start(f"-j -c 1 -W 0.001 {PROXY[version]} eth1", kind)
    stalled(eping, peer().pong)
    seen = events(eping, 1)
    eq(eping.stderr, "".join(f"eping: {e['message']}\n" for e in select(seen, "note", kind="hint")))
    eq(select(seen, "statistics")[0]["detail"]["ping"], "answered")
    source = {4: "192.0.2.1", 6: "2001:db8::1"}[version]
    for cause in ("answers ping, but not PROBE", "xechoctl probe on", f"allow name from {source}",
                  {4: "42 and 43", 6: "160 and 161"}[version]):
        contains(eping.stderr, cause)


@case
def a_dead_proxy_draws_none():
    eping = peer().start("-c 1 -W 0.001 192.0.2.2 eth1 7")
    peer().pong(peer().ping(), source=STRANGER[4])
    finish(eping, 1)
    matches(eping.stderr, r"\Aeping: 192.0.2.2 does not answer ping either: it is down.*\n\Z")


@case
def an_error_about_the_ping_is_the_state():
    eping = peer().start("-c 1 -W 0.001 192.0.2.2 eth1 7")
    stalled(eping, lambda ping: peer().error(ping, 3, 1))
    matches(finish(eping, 1), "name eth1 .* host unreachable$")
    contains(eping.stderr, "does not answer ping either (host unreachable)")


@case
def probes_in_flight_draw_no_hint():
    eping = peer().start("-c 1 192.0.2.2 1 2")
    peer().request()
    peer().request()
    eq((eping.stop(), eping.stderr), (1, ""))


@case
def partial_silence_is_explained():
    eping = peer().start("-v -c 1 -W 0.001 192.0.2.2 1 2 eth1")
    first = peer().request()
    eping.wait_output("no answer", 3)
    eping.signal(signal.SIGSTOP)
    peer().reply(first)
    eping.signal(signal.SIGCONT)
    finish(eping, 1)
    matches(eping.stderr, r"only some index queries.*rate limit.*\n.*allow name from 192.0.2.1")


def hint(arguments, count, status, **reply):
    eping = peer().start(f"-c 1 {arguments}")
    for _ in range(count):
        peer().reply(peer().request(), **reply)
    finish(eping, status)
    return eping.stderr


@case
def three_hosts_are_one_proxy_and_two_targets():
    contains(hint("192.0.2.2 192.0.2.3 r3.example", 2, 4, code=2),
             "only 192.0.2.2 was asked, and 192.0.2.3 was taken for one of its interfaces")
    eq(hint("192.0.2.2 192.0.2.3 192.0.2.4", 2, 0), "")
    eq(hint("192.0.2.2 eth8 eth9.100", 2, 4, code=2), "")
    eq(hint("192.0.2.2 address 192.0.2.3 address 192.0.2.4", 2, 4, code=2), "")


@case
def what_linux_calls_malformed():
    for target, what in (("02:00:5e:00:53:01", "a MAC address"), ("nsap 49.0001", "an NSAP"),
                         ("GigabitEthernet0/1", "a name of more than 15 bytes")):
        contains(hint(f"192.0.2.2 {target}", 1, 4, code=1), f"responder calls {what} malformed")
    eq(hint("192.0.2.2 eth0", 1, 4, code=1), "")


main()
