# SPDX-License-Identifier: GPL-2.0
"""ilpingd's files and ilping's output, with the peers of selftests/interledger."""

import shutil

from compat.frozen import FIRST, copy_of, metric_facts, outcome, still_offered, use_helpers_of
from lib import Daemon, case, eq, main, run

use_helpers_of("interledger")
from packets import Prepare, ildcp_answer, ildcp_query, in_ms, ping  # noqa: E402
from peers import HttpCaller, Listener, btp_child, btp_parent, http_take  # noqa: E402
from rig import ALICE, BOB, PARENT, Ilping, certificates, private_network, rejected  # noqa: E402

NODE, CAROL = "test.node", "carol-s3cret"
TOKENS = {"BOB": BOB, "CAROL": CAROL, "TO_CAROL": "to-carol-s3cret", "PARENT": PARENT}
QUICK = "-c 1 -W 60 --amount 10"
AS_ALICE = f"--via btp+ws://127.0.0.1:7001 --token-file {FIRST}/ilpingd-alice.token"


def serve(name="ilpingd.conf"):
    private_network()
    folder = copy_of(FIRST, "ilpingd*")
    shutil.copytree(certificates(), folder, dirs_exist_ok=True)
    return Daemon(["ilpingd", "-f", folder / name], "ready$", env=TOKENS)


def alice():
    serve()
    return btp_child(7001, ALICE, "alice")


def returning(suffix, **fields):
    return ping(NODE, f"{NODE}.{suffix}", **{"amount": 10, **fields})[0]


@case
def identity_amounts_and_expiry():
    peer = alice()
    eq(peer.call(ildcp_query()), ildcp_answer("test.node.alice", 2, "EUR"))
    eq([getattr(peer.call(Prepare(NODE, amount=amount)), "code", "fulfilled")
        for amount in (4, 5, 1000, 1001)], ["F04", "fulfilled", "fulfilled", "F08"])
    expires = in_ms(200)
    peer.ask(returning("alice", expires=expires))
    eq(peer.take()[1].expires, expires - 1500)
    earliest = in_ms(300)
    peer.ask(returning("alice", expires=in_ms(9000)))
    assert earliest <= peer.take()[1].expires <= in_ms(300)


@case
def limits():
    peer = alice()
    for _ in range(3):
        peer.ask(returning("alice"))
        peer.take()
    rejected(peer.call(returning("alice")), "T03")
    others = [HttpCaller(7003, CAROL) for _ in range(4)]
    eq([other.ask(Prepare(NODE, amount=10)).status() for other in others], [200, 200, 200, 503])
    peer.send(bytes(8193))
    eq(peer.close_code(), 1009)


@case
def rates_and_return_addresses():
    def codes(packets):
        return {getattr(peer.call(packet), "code", "fulfilled") for packet in packets}

    peer = alice()
    rejected(peer.call(ping(NODE, "test.stranger", amount=10)[0]), "F00")
    # Bob is not listening, so a pong that the rate lets through ends as unreachable.
    eq(codes(returning("bob.slow") for _ in range(20)), {"T01", "T05"})
    eq(codes(returning("bob.fast") for _ in range(20)), {"T01"})
    eq(codes(Prepare(NODE, amount=10) for _ in range(900)), {"fulfilled", "T05"})


@case
def tls_and_a_reverse_token():
    daemon, pem = serve(), certificates()
    Ilping(f"{QUICK} --via btp+wss://:{ALICE}@127.0.0.1:7002 --ca-file {pem}/ca.pem {NODE}").text(0)
    Ilping(f"{QUICK} --via https://:{BOB}@127.0.0.1:7004 --ca-file {pem}/ca.pem "
           f"--listen https://:8002 --cert {pem}/good.pem --key {pem}/key.pem "
           f"--reverse-token-file {FIRST}/ilpingd-to-bob.token {NODE}").text(0)
    eq(daemon.stop(), 0)


@case
def an_asynchronous_peer():
    serve()
    carol = Listener(8003)
    HttpCaller(7003, CAROL).ask(returning("carol"))
    pong = http_take(carol.accept())
    eq((pong.line, pong.headers["Authorization"], pong.headers["Callback-Url"]),
       ("POST /ilp HTTP/1.1", "Bearer to-carol-s3cret", "https://node.example:8443/back"))
    pong.respond(400)


@case
def a_child():
    private_network()
    listener = Listener(7769)
    serve("ilpingd-child.conf")
    parent = btp_parent(listener, "test.conn.child")
    eq(parent.login.entries[-1][2], PARENT.encode())
    prepare, fulfill = ping("test.conn.child", "g.anyone")
    number = parent.ask(prepare)
    parent.answer(parent.take()[0], fulfill)
    eq(parent.answer_to(number), fulfill)


@case
def a_bad_file_exits_with_2():
    run(f"ilpingd --check -f {FIRST}/policy", 2)


@case
def output():
    serve()
    facts = set()
    for scene, arguments in {
        "bidirectional": f"{AS_ALICE} {NODE}",
        "unidirectional": f"{AS_ALICE} -u {NODE}",
        "rejected": f"{AS_ALICE} test.other",
        "too large": f"{AS_ALICE} -u --amount 1001 {NODE}",
        "out of money": f"{AS_ALICE} -u -c 2 -i 0.01 --max-spend 10 {NODE}",
        "silent": f"--via http://:x@127.0.0.1:{Listener().port} -u --address test.a -W 0.05 {NODE}",
        "not connected": f"--via btp+ws://127.0.0.1:7009 {NODE}",
    }.items():
        facts |= outcome(scene, Ilping(f"-j {QUICK} {arguments}"))
    metrics = Ilping(f"--prometheus {QUICK} {NODE} --via btp+ws://127.0.0.1:7001",
                     ILPING_TOKEN=ALICE)
    still_offered("ilping.txt", facts | metric_facts(metrics.text(0)))


main()
