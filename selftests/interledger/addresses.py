# SPDX-License-Identifier: GPL-2.0
"""A peer whose name has a dead first address, and a name server that does not answer."""

import ctypes
import signal
import socket
from pathlib import Path

from lib import case, cases, contains, defer, eq, fixture, main, patience, tmpdir
from lib.netns import CLONE_NEWNS, MS_BIND, MS_REC, MS_SLAVE
from packets import PING_FULFILLMENT, RESPONSE, Btp, Fulfill, Prepare, ildcp_answer, ping
from peers import BtpPeer, HttpCaller, Listener, btp_parent, http_take, read_head
from rig import ALICE, BOB, Ilping, Ilpingd, certificates, money, private_network, tls_server

FULFILLED = Fulfill(PING_FULFILLMENT)
DEAD, ALIVE, NAME_SERVER = "127.0.0.2", "127.0.0.3", "127.0.0.53"
# The certificates are for this name.
NAME = "localhost"


@fixture
def own_etc():
    """For preexec_fn. The C library is a source of names too, through its threads."""
    folder = tmpdir()
    (folder / "hosts").write_text(f"{DEAD} {NAME}\n{ALIVE} {NAME}\n")
    (folder / "resolv.conf").write_text(f"nameserver {NAME_SERVER}\noptions timeout:30\n")
    (folder / "nsswitch.conf").write_text("hosts: files mdns4_minimal dns\n")

    def mount():
        libc = ctypes.CDLL(None)
        eq(libc.unshare(CLONE_NEWNS), 0)
        eq(libc.mount(None, b"/", None, MS_REC | MS_SLAVE, None), 0)
        for file in folder.iterdir():
            eq(libc.mount(bytes(file), bytes(Path("/etc", file.name)), None, MS_BIND, None), 0)
    return mount


def two_addresses(fault):
    private_network()
    alive = Listener(host=ALIVE)
    dead = None if fault == "refuses" else Listener(alive.port, DEAD, 0 if fault == "drops" else 9)
    if fault == "drops":
        # With its queue full, the listener drops every SYN.
        defer(socket.create_connection((DEAD, alive.port)).close)
    return dead, alive


def node(line):
    return Ilpingd(f"address test.node\nlisten http://:0\npeer bob token-env BOB\n"
                   f"allow return any\n{line}", preexec_fn=own_etc())


def ask(daemon, child="alice"):
    prepare, fulfill = ping("test.node", f"test.node.{child}")
    return HttpCaller(daemon.ports[0], BOB).ask(prepare), fulfill


@cases("refuses", "drops", "silent", "no_login", "no_ildcp")
def btp_parent_is_reached(fault):
    dead, alive = two_addresses(fault)
    daemon = Ilpingd(f"parent btp+ws://{NAME}:{alive.port} token-env PARENT\n"
                     + "timeout setup 1" * (fault not in ("refuses", "drops")),
                     preexec_fn=own_etc())
    if fault.startswith("no_"):
        first = BtpPeer(dead.accept(), client=False)
    if fault == "no_ildcp":
        first.send(Btp(RESPONSE, first.receive().id))
    btp_parent(alive, "test.conn.kid")
    daemon.wait_output("our address is test.conn.kid")


@case
def http_parent_is_reached_past_a_silent_address():
    _, alive = two_addresses("silent")
    daemon = Ilpingd(f"parent http://{NAME}:{alive.port} token-env PARENT\nlisten http://:0\n"
                     "timeout setup 1", preexec_fn=own_etc())
    http_take(alive.accept()).respond(200, ildcp_answer("test.kid", 9, "XRP"))
    daemon.wait_output("our address is test.kid")


@case
def one_ping_gets_past_an_address_that_hangs_up():
    dead, alive = two_addresses("silent")
    run = Ilping(f"--via btp+ws://{NAME}:{alive.port} -u -c 1 -W 600 g.far", own_etc())
    dead.accept().close()
    peer = btp_parent(alive, "g.me")
    peer.answer(peer.take()[0], FULFILLED)
    run.text(0)


@cases("btp+ws", "http")
def one_ping_gets_past_a_gateway_with_no_backend(scheme):
    dead, alive = two_addresses("silent")
    run = Ilping(f"--via {scheme}://{NAME}:{alive.port} -u -c 1 -W 600 g.far", own_etc())
    read_head(sock := dead.accept())
    sock.sendall(b"HTTP/1.1 502 X\r\nContent-Length: 0\r\n\r\n")
    if scheme == "http":
        for answer in ildcp_answer("g.me", 9, "XRP"), FULFILLED:
            http_take(alive.accept()).respond(200, answer)
    else:
        peer = btp_parent(alive, "g.me")
        peer.answer(peer.take()[0], FULFILLED)
    run.text(0)


@cases(refuses=("refuses", ""), drops=("drops", ""), silent_tls=("silent", "s"))
def http_loses_no_prepare(row):
    _, alive = two_addresses(row[0])
    daemon = node(f"peer alice token-env ALICE url http{row[1]}://{NAME}:{alive.port} "
                  + f"ca-file {certificates()}/ca.pem\ntimeout setup 1" * bool(row[1]))
    for _ in range(2):
        caller, fulfill = ask(daemon)
        http_take(alive.accept(tls_server() if row[1] else None)).respond(200, fulfill)
        eq(caller.answer(), fulfill)


@case
def silent_http_address_gets_one_prepare():
    dead, alive = two_addresses("silent")
    daemon = node(f"peer alice token-env ALICE url http://{NAME}:{alive.port}")
    ask(daemon)
    lost = http_take(dead.accept())
    for _ in range(3):
        caller, fulfill = ask(daemon)
        request = http_take(alive.accept())
        assert request.packet.condition != lost.packet.condition
        request.respond(200, fulfill)
        eq(caller.answer(), fulfill)
    assert not dead.has_caller()
    lost.sock.close()


@cases("refuses", "hangs_up")
def address_that_worked_is_left_when_it(fault):
    first, second = two_addresses("silent")
    daemon = node(f"peer alice token-env ALICE url http://{NAME}:{first.port}")
    for listener in first, second:
        caller, fulfill = ask(daemon)
        http_take(listener.accept()).respond(200, fulfill)
        eq(caller.answer(), fulfill)
        if fault == "refuses":
            first.sock.close()
        elif listener is first:
            caller, _ = ask(daemon)
            http_take(first.accept()).sock.close()
            eq(caller.answer().code, "T01")


def silent_name_server():
    private_network()
    sock = socket.socket(type=socket.SOCK_DGRAM)
    defer(sock.close)
    sock.bind((NAME_SERVER, 53))
    sock.settimeout(patience())

    def await_query(label):
        while label not in sock.recv(512):
            pass
    return await_query


@case
def daemon_serves_while_names_are_looked_up():
    await_query = silent_name_server()
    daemon = node("parent btp+ws://first.test\npeer alice token-env ALICE url http://pongs.test\n"
                  "peer carol token-env PARENT url http://answers.test\ntimeout setup 10m")
    await_query(b"first")
    ask(daemon)
    await_query(b"pongs")
    eq(HttpCaller(daemon.ports[0], "parent-s3cret").ask(
        Prepare("test.other"), Callback_Url="http://answers.test/",
        Request_Id="42ee09c8-a6de-4ae3-8a47-4732b0cbb07b").status(), 202)
    await_query(b"answers")
    contains(daemon.reload("address test.node\nlisten http://:0\npeer bob token-env BOB\n"
                           "parent btp+ws://second.test\ntimeout setup 10m"), "reloaded")
    await_query(b"second")
    eq(HttpCaller(daemon.ports[0], BOB).call(Prepare("test.node")), FULFILLED)
    assert "name server" not in daemon.output


@cases("btp+ws", "http")
def client_ends_while_a_name_is_looked_up(scheme):
    await_query = silent_name_server()
    run = Ilping(f"--via {scheme}://:{ALICE}@slow.test -j -u -c 1 -W 600 --address g.me "
                 "--amount 5 g.far", own_etc())
    await_query(b"slow")
    run.signal(signal.SIGINT)
    eq(money(run.events(1)), [0, 0, 0])
    assert "name server" not in run.output


main()
