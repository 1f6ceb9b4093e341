# SPDX-License-Identifier: GPL-2.0
"""ilping and ilpingd against npm's ilp-connector, whose spread is 1%.

    ilping --BTP :7001--+               +--BTP :7003-- ilpingd (test.conn.bob)
                        +-- test.conn --+
    ilping --HTTP :7002-+               +--HTTP :7004- ilpingd (test.conn.dave)
"""

import signal

import connector
from lib import case, cases, contains, eq, fixture, main, matches
from lib.clientcheck import select
from rig import ALICE, BOB, PARENT, Ilping, Ilpingd, private_network

VIA = {
    "btp": f"--via btp+ws://alice:{ALICE}@127.0.0.1:7001",
    "http": f"--via http://:{ALICE}@127.0.0.1:7002/ilp --listen http://:8002",
}
CHILDREN = {
    "btp": ("test.conn.bob", "parent btp+ws://bob@127.0.0.1:7003 token-env BOB"),
    "http": ("test.conn.dave", "parent http://127.0.0.1:7004/ilp token-env BOB "
             "reverse-token-env PARENT\nlisten http://:8004"),
}
QUICK = "-i 0 -W 60"


@fixture
def the_connector():
    argv = connector.command({
        "alice": connector.btp_account(7001, ALICE),
        "carol": connector.http_account(7002, ALICE, 8002, ALICE),
        "bob": connector.btp_account(7003, BOB),
        "dave": connector.http_account(7004, BOB, 8004, PARENT),
    }, spread=0.01)
    private_network()
    return connector.start(argv, [7001, 7002, 7003, 7004])


@fixture
def child(transport):
    the_connector()
    address, lines = CHILDREN[transport]
    Ilpingd(f"{lines}\nallow return test.conn").wait_output(f"our address is {address}$")
    return address


@cases("btp", "http")
def ping_the_connector(transport):
    the_connector()
    events = Ilping(f"{VIA[transport]} {QUICK} -j --amount 10000 test.conn").events(0)
    start = events[0]["detail"]
    eq((start["address"], start["asset_code"], start["asset_scale"]),
       ({"btp": "test.conn.alice", "http": "test.conn.carol"}[transport], "XRP", 9))
    eq([(e["detail"]["returned"], e["detail"]["cost"]) for e in select(events, "reply")],
       [(9900, 100)] * 3)
    eq([events[-1]["detail"][key] for key in ("spent", "returned", "cost", "unsettled")],
       [30000, 29700, 300, 0])


@case
def asking_for_async_still_works():
    the_connector()
    contains(Ilping(f"{VIA['http']} --async {QUICK} test.conn").text(0), "3 received")


@cases("btp", "http")
def the_connector_has_no_unidirectional_mode(transport):
    the_connector()
    text = Ilping(f"{VIA[transport]} {QUICK} -c 1 -u test.conn").text(4)
    contains(text, "error from test.conn: rejected, F01 Invalid Packet: packet data too short")
    contains(text, "try without --unidirectional")


PATHS = {f"{near}-{far}": (near, far) for near in VIA for far in CHILDREN}


@cases(**PATHS)
def bidirectional_through_it(path):
    address = child(path[1])
    text = Ilping(f"{VIA[path[0]]} {QUICK} -c 2 --amount 10000 {address}").text(0)
    # The spread is taken once each way.
    matches(text, rf"^reply from {address}: fulfilled, pong [\d.]+ ms \+ fulfill [\d.]+ ms, "
                  r"sent 0.000010000 XRP, returned 0.000009801, cost 0.000000199 \(1.99%\) seq=2 ")
    contains(text, "spent 0.000020000 XRP, returned 0.000019602, cost 0.000000398\n")


@cases(**PATHS)
def unidirectional_through_it(path):
    address = child(path[1])
    events = Ilping(f"{VIA[path[0]]} {QUICK} -j -u --amount 500 {address}").events(0)
    eq((events[-1]["received"], events[-1]["detail"]["spent"]), (3, 1500))


@case
def rejects_name_their_sender():
    address = child("btp")
    for destination, sender in ("test.nowhere", "test.conn"), (f"{address}.x", address):
        events = Ilping(f"{VIA['btp']} {QUICK} -c 1 -j {destination}").events(4)
        error, = select(events, "error")
        eq((error["from"], error["detail"]["code"]), (sender, "F02"))


@cases(btp=("btp+ws://:wrong-s3cret@127.0.0.1:7001", "the login was refused"),
       http=("http://:wrong-s3cret@127.0.0.1:7002", "401: the token was refused"))
def wrong_token(row):
    the_connector()
    contains(Ilping(f"--via {row[0]} -W 60 -u test.conn").text(2), row[1])


@case
def the_connector_restarts_mid_run():
    argv = connector.command({"alice": connector.btp_account(7011, ALICE),
                              "bob": connector.btp_account(7012, BOB)}, spread=0)
    private_network()
    first = connector.start(argv, [7011, 7012])
    daemon = Ilpingd("parent btp+ws://127.0.0.1:7012 token-env BOB\nallow return test")
    daemon.wait_output("our address is")
    client = Ilping(f"--via btp+ws://:{ALICE}@127.0.0.1:7011 -w 600 -W 60 -i 0.1 test.conn.bob")
    client.wait_output("fulfilled")
    first.stop(signal.SIGKILL)
    client.wait_output("cannot send")
    connector.start(argv, [7011, 7012])
    client.wait_output(r"connected again\n(.*\n)*reply from test.conn.bob: fulfilled")
    daemon.wait_output("our address is", count=2)
    client.signal(signal.SIGINT)
    matches(client.text(0), r"^\d+ sent, \d+ received, [\d.]+% loss, (\d+ pending, )?\d+ errors?$")


main()
