# SPDX-License-Identifier: GPL-2.0
"""What others make of us: tshark, tcpdump, promtool and FRR's isisd."""

import struct

from clnp import packets
from clnp.bed import A, B, FAR, HOST, NET, OTHER_MAC, ROUTER, System, bed, connect
from clnp.frr import Isis
from clnp.packets import DT, clnp, nsap
from lib import case, contains, eq, fixture, main, matches, run, tmpdir, wait_for
from lib.clientcheck import prometheus_samples, sample


@fixture
def capture():
    """A file with a frame of each kind that the module sends."""
    b = bed()
    b.ns.ip("link set eth0 mtu 2000")
    b.apply(HOST + f"clnp net {FAR}")
    frames = [b.a.receive(hellos=True)]
    b.apply(ROUTER)
    while frames[-1].payload[4] != packets.ISH:
        frames[1:] = [b.a.receive(hellos=True)]
    b.exchange(packets.esh(FAR), source=OTHER_MAC)
    b.family.do("send", destination=nsap(A), data=b"ping", qos=0, priority=1, record_route=True)
    b.family.do("send", destination=nsap(A), data=b"ping", no_segmentation=True,
                source_route={"net": [nsap(A)], "complete": True})
    b.family.do("send", destination=nsap(A), data=b"ping", by_selector=True)
    frames += b.exchange(clnp(A, NET), clnp(nsap(A, 31), nsap(NET, 30), kind=DT),
                         clnp(A, NET, bytes(1950)), clnp(A, B, lifetime=1),
                         clnp(A, FAR, options=packets.record_route(11)))
    path = tmpdir() / "ours.pcap"
    path.write_bytes(struct.pack("IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"".join(
        struct.pack("IIII", 0, 0, len(frame.raw), len(frame.raw)) + frame.raw for frame in frames))
    return path


# ESH, ISH; two ERQs and a DT; ERP, DT, an ERP in two segments; ER; a relayed ERQ and its RD.
TYPES = [2, 4, 30, 30, 28, 31, 28, 31, 31, 1, 30, 6]


@case
def tshark_accepts_every_type():
    fields = ["esis.type", "clnp.cnf.type", "esis.chksum.status", "clnp.checksum.status",
              "_ws.malformed", "clnp.reassembled.length"]
    output = run(["tshark", "-n", "-r", capture(), "-Tfields", "-Eoccurrence=f",
                  *(f"-e{field}" for field in fields)], timeout=250).stdout
    rows = [line.split("\t") for line in output.splitlines()]
    eq([int(row[0] or row[1]) for row in rows], TYPES, output)
    eq({(row[2] or row[3], row[4]) for row in rows}, {("1", "")}, output)
    eq(rows[8][5], str(37 + 1950))


@case
def tcpdump_accepts_every_type():
    with open(capture(), "rb") as file:
        output = run("tcpdump -Z root -tnvv -r -", stdin=file).stdout
    for words in ("ESH (2)", "ISH (4)", "redirect (6)", "Echo Request PDU", "Echo Response PDU",
                  "Data PDU", "Error Report PDU", "Lifetime expired while data unit in transit"):
        contains(output, words)
    assert output.count("(correct)") >= len(TYPES), output
    assert "incorrect" not in output and "invalid" not in output, output


def hellos_heard(router):
    return matches(router.show("summary").split("RX counters")[1], r"P2P IIH: (\d+)")[1]


@case
def frr_keeps_its_adjacency_while_we_answer():
    left, right = System("left"), System("right")
    connect(left.ns, "eth0", right.ns, "eth0")
    routers = []
    for number, (system, net) in enumerate(((left, NET), (right, A)), 1):
        system.ns.ip(f"address add 192.0.2.{number}/24 dev eth0")
        system.apply(f"link eth0 clnp on\nclnp net {net}\nallow clnp from 49\nclnp forwarding on")
        routers.append(Isis(system.ns, "eth0", net))
    for router in routers:
        router.start_isisd()
    for router in routers:
        router.isisd.wait_output("Adjacency to .* to Up")

    contains(left.ns.run(f"ping8473 -q -c 20 -i 0 -W 60 -s 2000 {A}").stdout, "20 received")
    # A hello that comes after the echoes must get through to isisd too.
    heard = hellos_heard(routers[1])
    wait_for(lambda: hellos_heard(routers[1]) != heard, "another hello")
    for router in routers:
        matches(router.show("neighbor"), r"eth0 +1 +Up")
        assert "from Up" not in router.isisd.output
    eq((left.status()["malformed"], right.status()["discarded"]), (0, 0))


@case
def promtool_accepts_the_metrics():
    b = bed()
    b.apply(HOST)
    samples = prometheus_samples(b.ns.run(f"ping8473 --prometheus -c 2 -i 0 -W 60 {NET}").stdout)
    eq(sample(samples, "xecho_target_up", tool="ping8473"), 1)


main()
