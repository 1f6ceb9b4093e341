# SPDX-License-Identifier: GPL-2.0
"""ilping and ilpingd with no connector between them, over every transport."""

import socket
import ssl
from pathlib import Path

from lib import case, cases, contains, eq, fixture, free_port, main, matches, tmpdir
from lib.clientcheck import prometheus_samples, sample, select
from peers import connect, read_to_end
from rig import ALICE, BOB, Ilping, Ilpingd, certificates, private_network

NODE = """
    address test.node
    asset EUR 2
    allow return test.node
    rate off
"""


def tls(name="good"):
    return f"cert {certificates()}/{name}.pem key {certificates()}/key.pem"


def trust():
    return f"--ca-file {certificates()}/ca.pem"


@fixture
def node():
    return Ilpingd(NODE + f"""
        listen btp+ws://:7001
        listen btp+wss://:7002 {tls()}
        listen http://:7003
        listen https://:7004 {tls()}
        listen btp+ws://[::1]:7005
        peer alice token-env ALICE url http://127.0.0.1:8001/ilp
        peer bob token-env BOB url https://127.0.0.1:8002/ ca-file {certificates()}/ca.pem
    """)


def way(name):
    listen_tls = ("--listen https://:8002 " + tls().replace("cert ", "--cert ").replace(
        "key ", "--key "))
    http = f"--via http://:{ALICE}@127.0.0.1:7003/ilp --listen http://:8001"
    https = f"--via https://:{BOB}@localhost:7004 {trust()} {listen_tls}"
    return {"ws": f"--via btp+ws://alice:{ALICE}@127.0.0.1:7001",
            "wss": f"--via btp+wss://:{ALICE}@127.0.0.1:7002 {trust()}",
            "ipv6": f"--via btp+ws://:{ALICE}@[::1]:7005",
            "http": http, "http-async": f"{http} --async",
            "https": https, "https-async": f"{https} --async"}[name]


WAYS = "ws", "wss", "ipv6", "http", "https", "http-async", "https-async"


@case
def an_exporter_waits_for_its_connector():
    client = Ilping(f"--via btp+ws://:{ALICE}@127.0.0.1:7010 --metrics 7011 -W 60 test.node")
    client.wait_output("test.node: cannot send")
    Ilpingd(NODE + "listen btp+ws://:7010\npeer alice token-env ALICE\n")
    client.wait_output("was: cannot send")
    sock = connect(7011)
    sock.sendall(b"GET /metrics HTTP/1.0\r\n\r\n")
    samples = prometheus_samples(read_to_end(sock).partition(b"\r\n\r\n")[2])
    eq(sample(samples, "xecho_target_up", tool="ilping", target="test.node"), 1)


@cases(*WAYS)
def bidirectional(name):
    node()
    events = Ilping(f"{way(name)} -j -c 20 -i 0 -W 60 --amount 7 test.node").events(0)
    replies = select(events, "reply")
    eq(sorted(reply["seq"] for reply in replies), list(range(1, 21)))
    for reply in replies:
        legs = reply["detail"]["pong_ms"], reply["detail"]["fulfill_ms"]
        assert min(legs) > 0 and abs(sum(legs) - reply["rtt_ms"]) < 0.003, reply
    eq(events[-1]["detail"], {"spent": 140, "returned": 140, "cost": 0, "unsettled": 0,
                              "asset_code": "EUR", "asset_scale": 2})


@cases(*WAYS)
def unidirectional(name):
    node()
    text = Ilping(f"{way(name)} -u -c 2 -i 0 -W 60 --amount 150 test.node").text(0)
    matches(text, r"^reply from test.node: fulfilled, sent 1.50 EUR seq=2 time=")
    contains(text, "\nspent 3.00 EUR\n")


@case
def two_runs_on_one_account():
    node()
    runs = [Ilping(f"{way('ws')} -q -c 50 -i 0.005 -W 60 test.node") for _ in range(2)]
    for run in runs:
        contains(run.text(0), "50 sent, 50 received")


@case
def flood_past_the_window():
    node()
    contains(Ilping(f"{way('ws')} -f -u -c 17000 -W 60 test.node").text(0),
             "17000 sent, 17000 received")


@case
def prometheus():
    node()
    run = Ilping(f"{way('ws')} --prometheus -i 0 -W 60 --amount 50 test.node")
    run.text(0)
    samples = prometheus_samples(run.stdout)
    eq([sample(samples, f"xecho_ilping_{name}", target="test.node", asset="EUR")
        for name in ("spent", "returned", "unsettled")], [1.5, 1.5, 0])


@cases("file", "environment", "percent-encoded")
def token_source(source):
    node()
    file = tmpdir() / "token"
    file.write_text(ALICE + "\r\n")
    via, env = {"file": (f"127.0.0.1:7001 --token-file {file}", {"ILPING_TOKEN": "other"}),
                "environment": ("127.0.0.1:7001", {"ILPING_TOKEN": ALICE}),
                "percent-encoded": (":%61lice%2Ds3cret@127.0.0.1:7001", {})}[source]
    Ilping(f"-c 1 -W 60 test.node --via=btp+ws://{via}", **env).text(0)


@case
def token_is_hidden_from_ps():
    node()
    run = Ilping(f"{way('ws')} -w 600 -W 60 test.node")
    run.wait_output("fulfilled")
    matches(Path(f"/proc/{run.pid}/cmdline").read_text(), r"btp\+ws://\*+@127.0.0.1")


@cases(btp=("btp+ws://:wrong-s3cret@127.0.0.1:7001", "wrong user name or token"),
       user=(f"btp+ws://bob:{ALICE}@127.0.0.1:7001", "wrong user name or token"),
       http=("http://:wrong-s3cret@127.0.0.1:7003", "the token was refused"),
       none=("btp+ws://127.0.0.1:7001", "no token was given"),
       told=("http://:wrong-s3cret@127.0.0.1:7003 --address test.a", "the token was refused"),
       closed=("btp+ws://127.0.0.1:7009", "Connection refused"),
       closed_tls=("https://127.0.0.1:7009", "Connection refused"),
       family=("btp+ws://127.0.0.1:7001 -6", "an address of this IP version"),
       not_btp=("btp+ws://127.0.0.1:7003", "check that the port speaks BTP"),
       not_http=("http://127.0.0.1:7001", "check that the URL is that of ILP over HTTP"),
       not_tls=("btp+wss://127.0.0.1:7001", "check that the port speaks TLS"),
       tls_only=("btp+ws://127.0.0.1:7002", "check whether the port needs TLS"))
def cannot_start(row):
    node()
    contains(Ilping(f"--via {row[0]} -u -W 60 test.node").text(2), row[1])


@cases(**{f"{scheme}.{name}": (scheme, name, why) for scheme in ("btp+wss", "https")
          for name, why in [("stranger", "self-signed"), ("expired", "has expired"),
                            ("elsewhere", "IP address mismatch")]})
def untrusted_certificate(row):
    scheme, name, why = row
    daemon = Ilpingd(NODE + f"listen {scheme}://:0 {tls(name)}\npeer alice token-env ALICE")
    via = f"--via {scheme}://:{ALICE}@127.0.0.1:{daemon.ports[0]}"
    matches(Ilping(f"{via} {trust()} -u -W 60 test.node").text(2), f"not trusted: .*{why}")
    assert "connected" not in daemon.output


@case
def certificate_for_another_name():
    daemon = Ilpingd(NODE + f"listen btp+wss://:0 {tls('elsewhere')}\npeer a token-env ALICE")
    contains(Ilping(f"--via btp+wss://localhost:{daemon.ports[0]} {trust()} -W 60 test.node")
             .text(2), "hostname mismatch")


@case
def system_store_is_the_default():
    node()
    arguments = f"--via btp+wss://:{ALICE}@127.0.0.1:7002 -c 1 -W 60 test.node"
    contains(Ilping(arguments).text(2), "unable to get local issuer")
    Ilping(arguments, SSL_CERT_FILE=f"{certificates()}/ca.pem").text(0)


@case
def daemon_checks_its_parent():
    node()
    line = "parent btp+wss://127.0.0.1:7002 token-env BOB"
    Ilpingd(line).wait_output("not trusted: unable to get local issuer.*next attempt")
    Ilpingd(f"{line} ca-file {certificates()}/ca.pem").wait_output("our address is test.node.bob")


@cases(stranger=("stranger", "self-signed"), elsewhere=("elsewhere", "IP address mismatch"))
def daemon_checks_a_peer_that_it_calls(row):
    name, why = row
    daemon = Ilpingd(NODE + f"""
        listen http://:0
        peer bob token-env BOB url https://127.0.0.1:8003/ ca-file {certificates()}/ca.pem
    """)
    # The peer outlives the configuration that its TLS settings came from.
    contains(daemon.reload(), "reloaded")
    contains(Ilping(f"--via http://:{BOB}@127.0.0.1:{daemon.ports[0]} --listen https://:8003 "
                    f"--cert {certificates()}/{name}.pem --key {certificates()}/key.pem "
                    "-c 1 -W 60 test.node").text(4), "T01")
    daemon.wait_output(f"cannot deliver a pong: .*not trusted: .*{why}")


@case
def outside_tls_client():
    node()
    context = ssl.create_default_context(cafile=certificates() / "ca.pem")
    context.set_alpn_protocols(["h2", "http/1.1"])
    with context.wrap_socket(connect(7004), server_hostname="localhost") as sock:
        eq(sock.selected_alpn_protocol(), "http/1.1")
        sock.sendall(b"POST / HTTP/1.1\r\nContent-Length: 0\r\n\r\n")
        contains(sock.recv(100), b" 401 ")
    plain = connect(7004)
    plain.sendall(b"POST / HTTP/1.1\r\nContent-Length: 0\r\n\r\n")
    assert b"HTTP" not in read_to_end(plain)


@case
def reload_renews_the_certificate():
    config = NODE + "peer alice token-env ALICE\nlisten btp+wss://:0 "
    daemon = Ilpingd(config + tls("expired"))
    contains(daemon.reload(config + tls()), "reloaded")
    Ilping(f"--via btp+wss://:{ALICE}@127.0.0.1:{daemon.ports[0]} {trust()} -c 1 -W 60 "
           "test.node").text(0)


@case
def link_local_address():
    private_network().ip("address add fe80::1/64 dev lo nodad")
    daemon = Ilpingd(NODE + "peer alice token-env ALICE\nlisten btp+ws://[fe80::1%lo]:0")
    for zone in "%lo", "%25lo":
        Ilping(f"--via btp+ws://:{ALICE}@[fe80::1{zone}]:{daemon.ports[0]} -c 1 -W 60 "
               "test.node").text(0)


@case
def binds_loopback_unless_told():
    private_network().ip("address add 192.0.2.1/32 dev lo")
    daemon = Ilpingd(NODE + "peer alice token-env ALICE\nlisten http://:0\nlisten http://0.0.0.0:0")
    results = []
    for port in daemon.ports:
        with socket.socket() as sock:
            results.append(sock.connect_ex(("192.0.2.1", port)) == 0)
    eq(results, [False, True])


@case
def deadline_waits_for_the_peer():
    private_network()
    port = free_port()
    run = Ilping(f"--via btp+ws://:{ALICE}@127.0.0.1:{port} -c 1 -w 600 -W 60 test.node")
    run.wait_output("Connection refused; trying again")
    Ilpingd(NODE + f"peer alice token-env ALICE\nlisten btp+ws://:{port}")
    contains(run.text(0), "1 received")


main()
