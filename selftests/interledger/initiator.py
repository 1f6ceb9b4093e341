# SPDX-License-Identifier: GPL-2.0
"""ilping against a connector that the test plays, honestly or not."""

import hashlib
import os
import signal
import uuid

from wsproto import events

import packets
from lib import case, cases, contains, eq, free_port, main, matches
from lib.clientcheck import select
from packets import (ERROR, PING_CONDITION, PING_FULFILLMENT, RESPONSE, Btp, Fulfill, Prepare,
                     Reject, in_ms, pong)
from peers import BtpPeer, HttpCaller, Listener, btp_parent, http_take
from rig import ALICE, PARENT, Ilping, money, private_network, rejected

ME, FAR = "test.conn.me", "g.far"
FULFILLED = Fulfill(PING_FULFILLMENT)


def launch(options, scheme="btp+ws", **env):
    private_network()
    listener = Listener()
    run = Ilping(f"--via {scheme}://:{ALICE}@127.0.0.1:{listener.port} -i 0 -W 600 {options} {FAR}",
                 **env)
    return run, listener


def start(options, *asset):
    run, listener = launch(options)
    return run, btp_parent(listener, None if "--address" in options else ME, *asset)


def serve(peer, **changes):
    """Play one honest bidirectional ping, and return it."""
    number, ping = peer.take()
    peer.answer(number, peer.call(pong(ping, **changes)))
    return ping


def fulfil_next(peer):
    peer.answer(peer.take()[0], FULFILLED)


@case
def bidirectional_pings():
    before, pings, addresses = in_ms(600), [], set()
    for _ in range(2):
        run, peer = start("-c 2")
        numbered = [peer.take() for _ in range(2)]
        for number, ping in numbered:
            fulfill = peer.call(pong(ping))
            eq(hashlib.sha256(fulfill.fulfillment).digest(), ping.condition)
            peer.answer(number, fulfill)
            eq((ping.destination, ping.amount), (FAR, 0))
            assert before <= ping.expires <= in_ms(600)
            addresses.add(matches(pong(ping).destination, rf"^{ME}\.\w+$")[0])
            pings.append(ping)
        eq(peer.close_code(), 1000)
        contains(run.text(0), "\nspent nothing\n")
    eq((len({ping.condition for ping in pings}), len(addresses)), (4, 2))


@case
def unidirectional_ping():
    run, peer = start("-c 1 -u --amount 3 --address g.me")
    number, ping = peer.take()
    eq((ping.destination, ping.condition, ping.data, ping.amount), (FAR, PING_CONDITION, b"", 3))
    rejected(peer.call(Prepare("g.me", data=packets.PONG)), "F02")
    peer.answer(number, FULFILLED)
    contains(run.text(0), "spent 3 units")


@case
def told_its_address():
    run, peer = start("-c 1 --address g.me --asset JPY:0 --amount 10")
    assert pong(serve(peer, amount=12)).destination.startswith("g.me.")
    contains(run.text(0), "sent 10 JPY, returned 12, cost -2 (-20%)")


@case
def extreme_amounts_and_scale():
    run, peer = start(f"-c 2 --amount {2**62 - 1}", 255, "\x1b[2J" + "X" * 60)
    for number, ping in [peer.take() for _ in range(2)]:
        peer.answer(number, peer.call(pong(ping, amount=2**64 - 1)))
    text = run.text(0)
    contains(text, f"spent 0.{2**63 - 2:0255} \\x1b[2JXX")
    assert "\x1b" not in text


@cases(other_run=("F02", {"destination": f"{ME}.0123456789abcdef"}),
       bare_address=("F02", {"destination": ME}),
       unknown=("F05", {"condition": os.urandom(32)}),
       no_data=("F06", {"data": b""}),
       own_ping=("F06", {"data": packets.ECHO + b"\0" + packets.octets(ME)}),
       expired=("R00", {"expires": in_ms(-1)}))
def pong_is_refused(row):
    run, peer = start("-c 1 -v -j --amount 5")
    number, ping = peer.take()
    rejected(peer.call(pong(ping, **row[1])), row[0], by=ME)
    rejected(peer.call(b"junk"), "F01")
    peer.answer(number, peer.call(pong(ping)))
    seen = run.events(0)
    eq([note["detail"]["code"] for note in select(seen, "note", kind="refused")], [row[0], "F01"])
    eq(money(seen), [5, 5, 0])


@case
def duplicates():
    run, peer = start("-c 2 -j --amount 5")
    (number, ping), (other_number, other) = peer.take(), peer.take()
    fulfill = peer.call(pong(ping))
    rejected(peer.call(pong(ping)), "F06")
    peer.answer(number, fulfill)
    peer.answer(number, fulfill)
    peer.answer(number - 1000 & 0xffffffff, fulfill)
    peer.answer(other_number, peer.call(pong(other)))
    seen = run.events(0)
    eq([(e["seq"], e["duplicate"]) for e in select(seen, "reply")],
       [(1, False), (1, True), (2, False)])
    eq(money(seen), [10, 10, 0])


@case
def nothing_is_fulfilled_after_a_reject():
    run, peer = start("-c 2 -j --amount 5")
    (number, ping), (other_number, _) = peer.take(), peer.take()
    peer.answer(number, Reject("T04"))
    rejected(peer.call(pong(ping)), "R00")
    peer.answer(other_number, Reject("T04"))
    eq(money(run.events(4)), [0, 0, 0])


@case
def fulfill_after_a_reject_is_ignored():
    run, peer = start("-u -c 2 --amount 5")
    first, second = peer.take()[0], peer.take()[0]
    for number, answer in (first, Reject("T04")), (first, FULFILLED), (second, Reject("T04")):
        peer.answer(number, answer)
    matches(run.text(4), r"ignored a Fulfill for seq=1(.*\n)*2 sent, 0 received.*\nspent nothing")


@case
def late_pong_and_late_fulfill():
    run, peer = start("-j -W 0.05 -i 1h -w 600 --address g.me --amount 5 --max-spend 99")
    _, ping = peer.take()
    run.wait_output('"timeout"')
    rejected(peer.call(pong(ping, expires=in_ms(600))), "R00")
    run.signal(signal.SIGINT)
    eq(money(run.events(1)), [0, 0, 5])

    run, peer = start("-u -j -W 0.05 -i 1h -w 600 --address g.me --amount 5 --max-spend 99")
    number, _ = peer.take()
    run.wait_output('"timeout"')
    peer.answer(number, FULFILLED)
    run.wait_output('"late": ?true')
    run.signal(signal.SIGINT)
    eq(money(run.events(0)), [5, 0, 0])


@cases("-u", "-v")
def wrong_fulfillment(mode):
    run, peer = start(f"-c 1 {mode} --amount 5")
    peer.answer(peer.take()[0], Fulfill(bytes(32)))
    matches(run.text(4), r"does not match the condition.*\n(.*\n)*1 sent, 0 received")


@cases(known=("T04", "T04 Insufficient Liquidity"), unknown=("R42", "R42 Relative Error"),
       odd=("Z!!", "Z!! Unknown Error"))
def reject_in_words(row):
    run, peer = start("-c 1")
    message = f"no\x1b[2J\n\0money for {ALICE}".encode() + b"\xff"
    peer.answer(peer.take()[0], Reject(row[0], "g.hop3", message))
    contains(run.text(4), f"error from g.hop3: rejected, {row[1]}: no\\x1b[2J\\x0a\\x00money for *")


@case
def reject_in_json():
    run, peer = start("-c 1 -j")
    peer.answer(peer.take()[0], Reject("R02", "", b'"\xff' + b"x" * 8189))
    seen = run.events(4)
    error, = select(seen, "error")
    eq(error["detail"], {"code": "R02", "code_name": "Insufficient Timeout",
                         "reject_message": '"\ufffd' + "x" * 8189})
    assert "from" not in error
    contains(select(seen, "note", kind="hint")[0]["message"], "-W")


@cases(same_units=(500, 42, "42"), scaled=(50000, 4299, "42"),
       huge=(2**64 - 1, 2**63 + 2**53, "250"))
def too_large_shows_the_maximum(row):
    received, maximum, advice = row
    run, peer = start("-u -c 1 -j --amount 500")
    data = received.to_bytes(8, "big") + maximum.to_bytes(8, "big")
    peer.answer(peer.take()[0], Reject("F08", "g.hop", b"", data))
    seen = run.events(4)
    error, = select(seen, "error")
    contains(error["message"], f"(received {received}, maximum {maximum})")
    eq((error["detail"]["received_amount"], error["detail"]["maximum_amount"]), row[:2])
    contains(select(seen, "note", kind="hint")[0]["message"], f"--amount {advice} or less")


@case
def only_an_f08_with_its_data_has_a_maximum():
    run, peer = start("-u -c 2 --amount 500")
    for reject in Reject("F99", data=bytes(16)), Reject("F08", data=bytes(15)):
        peer.answer(peer.take()[0], reject)
    assert "maximum" not in run.text(4) and "--amount" not in run.output


@case
def max_spend_counts_pings_in_flight():
    run, peer = start("-u -j -w 600 --amount 10 --max-spend 35")
    numbers = [peer.take()[0] for _ in range(3)]
    run.wait_output("max-spend")
    for number in numbers:
        peer.answer(number, FULFILLED)
    eq(peer.close_code(), 1000)
    eq(money(run.events(0)), [30, 0, 0])


@case
def rejected_pings_are_free():
    run, peer = start("-u -j -i 0.2 -c 2 --amount 10 --max-spend 20")
    peer.answer(peer.take()[0], Reject("T04"))
    fulfil_next(peer)
    eq(money(run.events(0)), [10, 0, 0])


@case
def link_is_lost_and_comes_back_with_a_new_address():
    run, listener = launch("-w 600 -i 0.05 --amount 1 --max-spend 100000")
    peer = btp_parent(listener, ME)
    peer.take()
    peer.sock.close()
    run.wait_output("cannot send")
    peer = btp_parent(listener, "test.conn.new")
    number, ping = peer.take()
    assert pong(ping).destination.startswith("test.conn.new.")
    run.signal(signal.SIGINT)
    text = run.text(1)
    matches(text, r"^error from btp\+ws://127.0.0.1:\d+: .* seq=1 ")
    matches(text, r"^up to 0.0000000\d\d XRP more may have been spent")


@cases(scale=(6, "XRP"), code=(9, "BTC"))
def paying_run_ends_if_the_asset_changes(asset):
    run, listener = launch("-u -w 600 -i 0.05 --amount 1000 --max-spend 100000000")
    peer = btp_parent(listener, ME, 9, "XRP")
    fulfil_next(peer)
    run.wait_output("^reply from")
    peer.sock.close()
    eq(btp_parent(listener, ME, *asset).close_code(), 1000)
    text = run.text(2)
    contains(text, "asset has changed")
    contains(text, "spent 0.000001000 XRP")


@case
def refusal_never_shows_the_token():
    run, listener = launch("-c 1")
    peer = BtpPeer(listener.accept(), client=False)
    peer.send(Btp(ERROR, peer.receive().id, code="F00", text=f"who is {ALICE}?".encode(),
                  when="20261220015500.100Z"))
    peer.close_code()
    contains(run.text(2), "the login was refused with BTP error F00: who is ***")


@cases(rejected=(Reject("F02"), "set its address"),
       malformed=(Fulfill(bytes(32), b"\3bad\0\0"), "malformed"),
       wrong=(Fulfill(b"x" * 32, packets.ildcp_answer(ME, 0, "X").data), "malformed"),
       too_long=(packets.ildcp_answer("g.".ljust(1007, "x"), 0, "X"), "too long"))
def ildcp_fails(row):
    run, listener = launch("-c 1")
    peer = btp_parent(listener, None)
    peer.answer(peer.take()[0], row[0])
    contains(run.text(2), row[1])


@case
def unidirectional_needs_no_address():
    run, listener = launch("-c 1 -u")
    peer = btp_parent(listener, None)
    peer.answer(peer.take()[0], Reject("F02"))
    fulfil_next(peer)
    run.text(0)


@case
def peer_stalls_at_each_step():
    steps = ["no HTTP response in time", "no answer to the login in time",
             "no answer to ILDCP in time"]
    runs = []
    for step in range(len(steps)):
        run, listener = launch("-W 3")
        runs.append(run)
        if step:
            peer = BtpPeer(listener.accept(), client=False)
        if step > 1:
            peer.send(Btp(RESPONSE, peer.receive().id))
    for run, step in zip(runs, steps):
        contains(run.text(2), step)


@case
def wrong_accept_key():
    run, listener = launch("-c 1")
    sock = listener.accept()
    sock.recv(4096)
    sock.sendall(b"HTTP/1.1 101 X\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                 b"Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n")
    contains(run.text(2), "no WebSocket handshake")


@case
def answers_websocket_pings():
    run, peer = start("-c 1 -u")
    number, _ = peer.take()
    peer.emit(events.Ping(b"x"))
    eq(peer.event(), events.Pong(b"x"))
    peer.send(Btp(ERROR, number, code="T00", text=b"busy"))
    contains(run.text(4), "the peer answered with BTP error T00: busy")


def over_http(options):
    private_network()
    port = free_port()
    run, listener = launch(f"-j -c 1 --address g.me --amount 5 --listen http://:{port} {options}",
                           "http", ILPING_REVERSE_TOKEN=PARENT)
    request = http_take(listener.accept())
    eq(request.headers["Authorization"], f"Bearer {ALICE}")
    return run, request, port


@case
def http_pong_needs_the_token():
    run, request, port = over_http("")
    eq(HttpCaller(port, ALICE).ask(pong(request.packet)).status(), 401)
    request.respond(200, HttpCaller(port, PARENT).call(pong(request.packet)))
    eq(money(run.events(0)), [5, 5, 0])
    contains(run.stderr, "wrong or missing bearer token")


@case
def http_async():
    run, request, port = over_http("--async")
    eq(request.headers["Callback-Url"], f"http://127.0.0.1:{port}/")
    number, caller = request.headers["Request-Id"], HttpCaller(port, PARENT)
    eq(uuid.UUID(number).version, 4)
    fulfill = caller.call(pong(request.packet))
    eq(caller.ask(fulfill, Request_Id=str(uuid.uuid4())).status(), 400)
    # The answer may overtake the 202.
    eq(caller.ask(fulfill, Request_Id=number).status(), 200)
    eq(money(run.events(0)), [5, 5, 0])


@cases(**{"202": (202, 2, "turn async on", 5), "404": (404, 4, "HTTP status 404", 0),
          "500": (500, 4, "HTTP status 500", 5)}, hangs_up=(0, 1, "no HTTP response", 5))
def http_status(row):
    status, exit_code, text, unsettled = row
    run, request, _ = over_http("")
    if status:
        request.respond(status)
    request.sock.close()
    eq(money(run.events(exit_code)), [0, 0, unsettled])
    contains(run.stdout, text)


@case
def http_4xx_after_the_pong_is_not_free():
    """The pong shows that the ping was acted on, whatever a proxy says afterwards."""
    run, request, port = over_http("")
    assert isinstance(HttpCaller(port, PARENT).call(pong(request.packet)), Fulfill)
    request.respond(429)
    eq(money(run.events(4)), [0, 5, 5])


@case
def http_ping_that_never_left_costs_nothing():
    private_network()
    run = Ilping(f"--via http://127.0.0.1:{free_port()} -u -j -c 1 --address g.me --amount 5 g.x")
    eq(money(run.events(1)), [0, 0, 0])


main()
