# SPDX-License-Identifier: GPL-2.0
"""ilpingd's answers to each kind of Prepare, from peers and from a parent, over BTP."""

import signal
import struct

import packets
from lib import case, cases, contains, eq, fixture, main
from packets import (ECHO, ERROR, PING_FULFILLMENT, PONG, Btp, Fulfill, Prepare, Reject, in_ms,
                     octets, ping)
from peers import BtpPeer, Listener, btp_child, btp_parent
from rig import ALICE, BOB, PARENT, Ilpingd, no_token_in, private_network, rejected

NODE = "test.node"
BASE = """
    address test.node
    asset EUR 2
    listen btp+ws://:0
    peer alice token-env ALICE
    peer bob token-env BOB
"""
OPEN = "allow return any\nrate off\n"


@fixture
def node():
    return Ilpingd(BASE + OPEN + "amount min 5 max 1000", "-v")


def join(daemon, token=ALICE):
    return btp_child(daemon.ports[0], token)


def start_ping(peer, return_address="test.node.alice.r", via=None, **fields):
    """Returns the ping's number, the pong's number, the pong and its Fulfill."""
    prepare, fulfill = ping(NODE, return_address, **{"amount": 10, **fields})
    number = peer.ask(prepare)
    pong_number, pong = (via or peer).take()
    eq((pong.destination, pong.condition, pong.data), (return_address, prepare.condition, PONG))
    return number, pong_number, pong, fulfill


def complete_ping(peer, *args, via=None, **fields):
    number, pong_number, pong, fulfill = start_ping(peer, *args, via=via, **fields)
    (via or peer).answer(pong_number, fulfill)
    eq(peer.answer_to(number), fulfill)
    return pong


def still_answers(peer):
    """Also proves that nothing else was sent first."""
    eq(peer.call(Prepare(NODE, amount=10)), Fulfill(PING_FULFILLMENT))


@cases(bare=b"", with_data=b"hello", largest=bytes(32767))
def unidirectional(data):
    eq(join(node()).call(Prepare(NODE, data=data, amount=5)), Fulfill(PING_FULFILLMENT))


@case
def bytes_after_the_end_are_ignored():
    peer, body = join(node()), bytes(Prepare(NODE, amount=5))[2:]
    for packet in b"\x0c" + octets(body + b"more"), b"\x0c" + octets(body) + b"more":
        eq(peer.call(packet), Fulfill(PING_FULFILLMENT))


@case
def ildcp():
    eq(join(node(), BOB).call(packets.ildcp_query()),
       packets.ildcp_answer("test.node.bob", 2, "EUR"))


@case
def pong_is_shorter_and_no_larger():
    expires = in_ms(25)
    pong = complete_ping(join(node()), amount=1000, expires=expires)
    eq((pong.amount, pong.expires), (1000, expires - 500))


@case
def pong_expiry_is_capped():
    before = in_ms(30)
    pong = complete_ping(join(node()), expires=253402300799999)
    assert before <= pong.expires <= in_ms(30)


@case
def longest_return_address():
    complete_ping(join(node()), "test.node.alice.".ljust(1023, "x"))


@case
def pong_to_another_account_carries_no_money():
    alice, bob = join(node()), join(node(), BOB)
    eq(complete_ping(alice, "test.node.bob.r", via=bob, amount=1000).amount, 0)


def echo(data):
    return lambda: Prepare(NODE, bytes(32), ECHO + data, amount=10)


def returning_to(address, **fields):
    return lambda: ping(NODE, address, **{"amount": 10, **fields})[0]


@cases(child=("F02", lambda: Prepare("test.node.alice", amount=10)),
       longer=("F02", lambda: Prepare("test.node2", amount=10)),
       other_case=("F02", lambda: Prepare("test.Node", amount=10)),
       echo_to_child=("F02", lambda: ping("test.node.x", "test.node.alice", amount=10)[0]),
       route_update=("F02", lambda: Prepare("peer.route.update")),
       ildcp_condition=("F05", lambda: Prepare("peer.config", bytes(32))),
       payment=("F06", lambda: Prepare(NODE, bytes(32), b"stream", amount=10)),
       stray_pong=("F06", echo(b"\1")),
       no_mode=("F01", echo(b"")),
       unknown_mode=("F01", echo(b"\2" + octets("test.node.alice"))),
       no_return=("F01", echo(b"\0")),
       bad_return=("F01", echo(b"\0" + octets("test.node.alice."))),
       long_return=("F01", returning_to("test.node.alice.".ljust(1024, "x"))),
       bad_destination=("F01", lambda: Prepare("nowhere.node")),
       too_much_data=("F01", lambda: Prepare(NODE, data=bytes(32768), amount=10)),
       cut_short=("F01", lambda: bytes(Prepare(NODE))[:-1]),
       not_a_prepare=("F01", lambda: Fulfill(bytes(32))),
       expired=("R00", lambda: Prepare(NODE, amount=10, expires=in_ms(-1))),
       expired_echo=("R00", returning_to("test.node.alice", expires=0)),
       too_little=("F04", lambda: Prepare(NODE, amount=4)),
       too_little_echo=("F04", returning_to("test.node.alice", amount=4)),
       no_route=("F02", returning_to("test.elsewhere")),
       unknown_child=("F02", returning_to("test.node.alicia")),
       return_to_itself=("F02", returning_to(NODE)))
def refused(row):
    peer = join(node())
    rejected(peer.call(row[1]()), row[0], by=NODE)
    still_answers(peer)


@case
def too_large_says_how_much_would_do():
    reject = rejected(join(node()).call(Prepare(NODE, amount=2**64 - 1)), "F08")
    eq(struct.unpack(">QQ", reject.data), (2**64 - 1, 1000))


@case
def no_time_for_a_pong():
    peer = join(Ilpingd(BASE + OPEN + "expiry margin 20m"))
    rejected(peer.call(ping(NODE, "test.node.alice")[0]), "R02")
    rejected(peer.call(ping(NODE, "test.node.bob", expires=in_ms(3600))[0]), "T01")


@case
def reject_is_relayed_whole():
    peer = join(node())
    number, pong_number, _, _ = start_ping(peer)
    reject = Reject("T99", "test.far".ljust(1023, "r"), ALICE.encode().ljust(8191), bytes(32767))
    peer.answer(pong_number, reject)
    eq(peer.answer_to(number), reject)
    contains(node().output, "to alice: Reject T99")
    no_token_in(node().output)


@case
def a_quoted_token_reaches_neither_another_peer_nor_the_log():
    daemon = Ilpingd(BASE + OPEN)
    alice, bob = join(daemon), join(daemon, BOB)
    number, pong_number, _, _ = start_ping(alice, "test.node.bob", via=bob)
    bob.answer(pong_number, Reject("F99", "test.bob", f"who is {BOB}?".encode(), b"data"))
    eq(alice.answer_to(number), Reject("F99", "test.bob", b"who is **********?", b"data"))
    number, pong_number, _, _ = start_ping(alice, "test.node.bob", via=bob)
    bob.send(Btp(ERROR, pong_number, code="F00", text=f"who is {BOB}?".encode()))
    rejected(alice.answer_to(number), "T00")
    daemon.wait_output(r"BTP error F00: who is \*+\?")


@cases(wrong=("F05", lambda n: packets.btp_ilp(1, n, Fulfill(bytes(32)))),
       garbage=("T00", lambda n: packets.btp_ilp(1, n, b"\x0d\x01x")),
       empty=("T00", lambda n: Btp(1, n)),
       btp_error=("T00", lambda n: Btp(ERROR, n, code="F00")))
def bad_answer_to_the_pong(row):
    peer = join(node())
    number, pong_number, _, fulfill = start_ping(peer)
    peer.send(row[1](pong_number))
    rejected(peer.answer_to(number), row[0], by=NODE)
    peer.answer(pong_number, fulfill)
    still_answers(peer)


@case
def duplicate_fulfill_is_ignored():
    peer = join(node())
    number, pong_number, _, fulfill = start_ping(peer)
    peer.answer(pong_number, fulfill)
    peer.answer(pong_number, fulfill)
    eq(peer.answer_to(number), fulfill)
    still_answers(peer)


@case
def another_link_cannot_answer():
    alice, bob = join(node()), join(node(), BOB)
    number, pong_number, _, fulfill = start_ping(alice)
    bob.answer(pong_number, Reject("F99"))
    still_answers(bob)
    alice.answer(pong_number, fulfill)
    eq(alice.answer_to(number), fulfill)


@case
def late_fulfill_is_ignored():
    peer = join(Ilpingd(BASE + OPEN + "expiry max 50ms"))
    number, pong_number, _, fulfill = start_ping(peer)
    rejected(peer.answer_to(number), "R00")
    peer.answer(pong_number, fulfill)
    still_answers(peer)


@case
def either_link_may_go_meanwhile():
    daemon = Ilpingd(BASE + OPEN)
    alice, bob = join(daemon), join(daemon, BOB)
    number = start_ping(alice, "test.node.bob", via=bob)[0]
    bob.sock.close()
    rejected(alice.answer_to(number), "T01")

    bob = join(daemon, BOB)
    _, pong_number, _, fulfill = start_ping(alice, "test.node.bob", via=bob)
    start_ping(alice)
    alice.sock.close()
    daemon.wait_output("alice disconnected")
    bob.answer(pong_number, fulfill)
    still_answers(bob)


@case
def return_prefixes():
    daemon = Ilpingd(BASE)
    peer = join(daemon)
    contains(daemon.output, "only unidirectional pings")
    rejected(peer.call(ping(NODE, "test.node.alice.ok")[0]), "F00")
    daemon.reload(BASE + "allow return test.node.alice.ok")
    complete_ping(peer, "test.node.alice.ok")
    complete_ping(peer, "test.node.alice.ok.1")
    for address in "test.node.alice", "test.node.alice.okay":
        rejected(peer.call(ping(NODE, address)[0]), "F00")


def until_limited(peer, make):
    """How many Prepares get through before a T05. Tokens come back as time passes."""
    for count in range(1000):
        number = peer.ask(make(count))
        message = peer.receive()
        if message.kind == packets.MESSAGE:
            peer.answer(message.id, Reject("F99"))
            peer.answer_to(number)
        elif isinstance(message.ilp, Reject):
            rejected(message.ilp, "T05")
            return count
    raise AssertionError("never limited")


@case
def rate_per_peer():
    daemon = Ilpingd(BASE + "rate per-peer 3")
    assert until_limited(join(daemon), lambda _: Prepare(NODE)) >= 3
    still_answers(join(daemon, BOB))


@case
def rate_per_return_prefix():
    peer = join(Ilpingd(BASE + """
        rate per-peer 1000000 per-return 2
        allow return test.node.alice.quiet
        allow return test.node
        allow return test.node.alice.busy rate 1000000
    """))
    # A new suffix for each ping gains the sender nothing.
    assert until_limited(peer, lambda n: ping(NODE, f"test.node.alice.{n}")[0]) >= 2
    complete_ping(peer, "test.node.alice.quiet")
    for _ in range(20):
        complete_ping(peer, "test.node.alice.busy")
    still_answers(peer)


@case
def pending_limit():
    peer = join(Ilpingd(BASE + OPEN + "limit pending 3\nexpiry max 10m"))
    waiting = [start_ping(peer) for _ in range(3)]
    for _ in range(30):
        rejected(peer.call(ping(NODE, "test.node.alice")[0]), "T03")
    still_answers(peer)
    for number, pong_number, _, fulfill in reversed(waiting):
        peer.answer(pong_number, fulfill)
        eq(peer.answer_to(number), fulfill)
    complete_ping(peer)


@case
def reload_revokes_one_peer_and_keeps_the_other():
    daemon = Ilpingd(BASE + OPEN)
    alice, bob = join(daemon), join(daemon, BOB)
    number, pong_number, _, fulfill = start_ping(alice)
    to_bob = start_ping(alice, "test.node.bob", via=bob)[0]
    contains(daemon.reload(BASE + "rate fast"), ":7: expected per-peer")
    contains(daemon.reload(BASE + "listen http://:0"), "takes a restart")
    still_answers(bob)
    contains(daemon.reload(BASE.replace("BOB", "PARENT") + OPEN), "reloaded")
    bob.close_code()
    rejected(alice.answer_to(to_bob), "T01")
    alice.answer(pong_number, fulfill)
    eq(alice.answer_to(number), fulfill)
    still_answers(join(daemon, PARENT))


@case
def sigterm_answers_every_ping():
    daemon = Ilpingd(BASE + OPEN)
    peer = join(daemon)
    abandoned = start_ping(peer)[0]
    number, pong_number, _, fulfill = start_ping(peer)
    daemon.signal(signal.SIGTERM)
    while isinstance(answer := peer.call(Prepare(NODE)), Fulfill):
        pass
    rejected(answer, "T03")
    peer.answer(pong_number, fulfill)
    eq(peer.answer_to(number), fulfill)
    rejected(peer.answer_to(abandoned), "T03")
    eq(peer.close_code(), 1000)
    eq(daemon.wait(), 0)


def with_parent(more=""):
    private_network()
    listener = Listener()
    line = f"parent btp+ws://me:{PARENT}@127.0.0.1:{listener.port}\n"
    return listener, Ilpingd(line + OPEN + more)


@case
def as_a_child():
    listener, daemon = with_parent("listen btp+ws://:0\npeer alice token-env ALICE")
    alice = join(daemon)
    rejected(alice.call(packets.ildcp_query()), "T01", by="")
    parent = btp_parent(listener, NODE, 6, "USD")
    eq(parent.login.entries, packets.btp_auth(PARENT, "me").entries)
    eq(complete_ping(parent, "g.far.away", amount=77).amount, 77)
    eq(alice.call(packets.ildcp_query()), packets.ildcp_answer("test.node.alice", 6, "USD"))
    eq(complete_ping(alice, "g.far.away", via=parent).amount, 0)
    for address in "peer.config", "self.x", "test.node.nobody":
        rejected(parent.call(ping(NODE, address)[0]), "F02")
    rejected(parent.call(packets.ildcp_query()), "F02")


@case
def child_with_its_own_address_skips_ildcp():
    listener, _ = with_parent("address test.node")
    still_answers(btp_parent(listener, None))


@case
def child_backs_off_and_learns_its_address_again():
    listener, daemon = with_parent()
    btp_parent(listener, "test.old").sock.close()
    listener.accept().close()
    parent = btp_parent(listener, None)
    parent.answer(parent.take()[0], Reject("F02"))
    daemon.wait_output("ILDCP was rejected with F02 Unreachable")
    pauses = [float(daemon.wait_output(r"next attempt in ([\d.]+) s", n)[1]) for n in (1, 3)]
    assert pauses[0] <= 0.1 and 0.3 <= pauses[1] <= 0.4, pauses
    parent = btp_parent(listener, NODE)
    still_answers(parent)
    rejected(parent.call(Prepare("test.old")), "F02")


@case
def child_gives_up_on_a_silent_parent():
    listener, daemon = with_parent("timeout setup 10m idle 50ms")
    BtpPeer(listener.accept(), client=False)
    daemon.wait_output("stopped answering; next attempt")


@case
def reload_changes_the_parent():
    listener, daemon = with_parent()
    first, other = btp_parent(listener, NODE), Listener()
    daemon.reload()
    still_answers(first)
    daemon.reload(f"parent btp+ws://127.0.0.1:{other.port}")
    first.close_code()
    still_answers(btp_parent(other, NODE))


main()
