# SPDX-License-Identifier: GPL-2.0
"""ilpingd's health check."""

import signal

import packets
from lib import case, cases, contains, eq, main, wait_for
from packets import Reject, ping
from peers import Listener, btp_child, btp_parent, connect, http_take, read_to_end
from rig import ALICE, Ilpingd, private_network

NODE = "address test.node\nlisten btp+ws://:0\nlisten http://:0\npeer alice token-env ALICE\n"
GOOD, BAD = (200, b"ok\n"), (503, b"unavailable\n")


def ask(port, line="GET /readyz HTTP/1.1"):
    sock = connect(port)
    sock.sendall(f"{line}\r\n\r\n".encode())
    return sock


def answer(sock):
    head, _, body = read_to_end(sock).partition(b"\r\n\r\n")
    return int(head.split()[1]), body


def check(*request):
    return answer(ask(*request))


@case
def every_listener_answers_without_a_token_or_a_log_line():
    daemon = Ilpingd(NODE + "limit connections 1")
    btp_child(daemon.ports[0], ALICE)
    for port in daemon.ports:
        for line in ("GET /readyz HTTP/1.1", "GET /livez HTTP/1.1", "GET /healthz?a=b HTTP/1.1",
                     "OPTIONS /health HTTP/1.0"):
            eq(check(port, line), GOOD, line)
        eq(check(port, "HEAD /readyz HTTP/1.1"), (200, b""))
        connect(port).close()
    assert "refused" not in daemon.output
    eq(check(daemon.ports[1], "POST /readyz HTTP/1.1\r\nContent-Length: 0")[0], 401)
    eq(check(daemon.ports[1], "GET /readyz/x HTTP/1.1")[0], 405)


@case
def child_is_ready_while_its_btp_parent_is_up():
    private_network()
    listener = Listener()
    config = f"parent btp+ws://127.0.0.1:{listener.port}\nlisten http://:0 health-only\n"
    daemon = Ilpingd(config + "timeout setup 10m")
    port, = daemon.ports
    eq((check(port), check(port, "GET /livez HTTP/1.1")), (BAD, GOOD))
    parent = btp_parent(listener, "test.conn.kid")
    daemon.wait_output("our address")
    eq(check(port), GOOD)
    parent.sock.close()
    daemon.wait_output("next attempt")
    eq((check(port), check(port, "GET /livez HTTP/1.1")), (BAD, GOOD))
    eq(check(port, "POST / HTTP/1.1\r\nContent-Length: 0")[0], 404)
    for more, text in [("peer a token-env ALICE", 'peers need a "listen" line'),
                       ("listen btp+ws://:1 health-only", "health-only needs an http")]:
        contains(daemon.reload(config + more), "keeping the old")
        daemon.wait_output(text)


def http_child(more=""):
    private_network()
    listener = Listener()
    daemon = Ilpingd(f"parent http://127.0.0.1:{listener.port} token-env PARENT\n"
                     f"listen http://:0\ntimeout setup 10m\n{more}")
    return daemon, daemon.ports[0], listener


@cases(reject=(200, Reject("F02"), GOOD), token=(401, b"", BAD), gateway=(502, b"", BAD))
def http_parent_is_asked_once_for_many_checks(row):
    _, port, listener = http_child("address test.kid")
    checks = [ask(port) for _ in range(3)]
    query = http_take(listener.accept())
    eq((query.packet.destination, query.packet.amount), ("peer.config", 0))
    checks.pop().close()
    eq(check(port, "GET /livez HTTP/1.1"), GOOD)
    assert not listener.has_caller()
    query.respond(*row[:2])
    # A check that ran out of patience first is told of no parent.
    assert {answer(sock) for sock in checks} <= {row[2], BAD}
    wait_for(lambda: check(port) == row[2], "the verdict")


@case
def silent_http_parent_holds_no_check_up():
    daemon, port, _ = http_child("address test.kid")
    eq(check(port), BAD)
    contains(daemon.reload(NODE.replace("listen btp+ws://:0\n", "")), "reloaded")
    eq(check(port), GOOD)


@case
def http_parent_that_goes_away_is_noticed():
    daemon, port, listener = http_child()
    query = http_take(listener.accept())
    eq(check(port), BAD)
    query.respond(200, packets.ildcp_answer("test.kid", 9, "XRP"))
    daemon.wait_output("our address")
    eq(check(port), GOOD)
    listener.sock.close()
    wait_for(lambda: check(port) == BAD, "the check to fail")


@case
def stopping_node_is_not_ready():
    daemon = Ilpingd(NODE + "allow return any")
    peer = btp_child(daemon.ports[0], ALICE)
    prepare, fulfill = ping("test.node", "test.node.alice")
    peer.ask(prepare)
    number, _ = peer.take()
    daemon.signal(signal.SIGTERM)
    wait_for(lambda: check(daemon.ports[1]) == BAD, "the check to fail")
    peer.answer(number, fulfill)
    eq(daemon.wait(), 0)


main()
