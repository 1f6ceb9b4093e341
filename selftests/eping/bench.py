# SPDX-License-Identifier: GPL-2.0
"""eping's flood beside ping's, and a sweep of 10,000 targets.

    client eth0 192.0.2.1 --- eth0 192.0.2.2 router
"""

import json
import re

from lib import Netns, figures, modprobe, program, veth

TARGETS = 10000
ICOUNT = figures.GUEST == "icount"
PROBES, ROUNDS = (20000, 1) if ICOUNT else (10000, 5)
POLICY = "probe on\nallow index from any\n"


def eping_flood(client: Netns) -> float:
    output = client.run(f"eping -qj -f -c {PROBES} 192.0.2.2 index 1").stdout
    summary = json.loads(output.splitlines()[-1])
    assert summary["received"] == PROBES, summary
    return float(1000 * PROBES / summary["elapsed_ms"])


def ping_flood(client: Netns) -> float:
    # 20 bytes of data make its packets as long as eping's, and have room for a timestamp.
    output = client.run(f"ping -nq -f -s 20 -c {PROBES} 192.0.2.2").stdout
    return 1000 * PROBES / int(re.findall(rf" {PROBES} received, .* time (\d+)ms", output)[0])


def flood(client: Netns, responder: str) -> None:
    for sockets, groups in ("ping sockets", "0 0"), ("raw sockets", "1 0"):
        client.sysctl("net.ipv4.ping_group_range", groups)
        ours, theirs = zip(*[(eping_flood(client), ping_flood(client)) for _ in range(ROUNDS)])
        unit = "a second" + (" of 10^9 instructions" if ICOUNT else "")
        ratio = (figures.record(f"eping -f, {responder}, {sockets}", ours, unit)
                 / figures.record(f"ping -f, {sockets}", theirs, unit))
        figures.goal(f"eping -f over ping -f, {responder}, {sockets}", ratio, "times", at_least=1)


def sweep(client: Netns) -> None:
    result = client.run(["/usr/bin/time", "-f", "%M", program("eping"), "-qj", "-c", 1,
                         "192.0.2.2", "index", f"1-{TARGETS}"], None)
    summary = json.loads(result.stdout.splitlines()[-1])
    assert summary["sent"] == TARGETS, summary
    figures.goal("sweep of 10,000 targets, lost", TARGETS - summary["received"], "", at_most=0)
    figures.goal("sweep of 10,000 targets, peak memory", int(result.stderr.split()[-1]) / 1024,
                 "MiB", at_most=16)
    figures.record("sweep of 10,000 targets, time", summary["elapsed_ms"] / 1000, "s")


def benchmark() -> None:
    modprobe("veth")
    client, router = Netns("client"), Netns("router")
    veth(client, "eth0", router, "eth0", "192.0.2.1/24", "192.0.2.2/24")
    router.sysctl("net.ipv4.icmp_echo_enable_probe", 1)
    flood(client, "Linux's responder")
    modprobe("xecho_icmp")
    router.run("xechoctl apply -", input=POLICY + "rate off\n")
    flood(client, "xecho")
    router.run("xechoctl apply -", input=POLICY)
    sweep(client)


figures.main(benchmark)
