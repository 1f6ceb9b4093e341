# SPDX-License-Identifier: GPL-2.0
"""The modules' memory at a usual load and at ten times that, beside docs/limits.md's bound."""

import os
import re
import time
from pathlib import Path

from clnp import packets as osi
from lib import figures, genl
from policy.samples import PROBE_ON, allow, many
from stress import rig
from stress.cgroup import Cgroup
from stress.rig import A, EVERY_KIND, NET, Router, link, net, osi_frame

KIB, MIB = 1 << 10, 1 << 20
CPUS = os.sysconf("SC_NPROCESSORS_CONF")
RULES, LINKS, DOMAINS, ADDRESSES_A_LINK = 1000, 100, 4, 3
HOSTS, ROUTERS = 4096, 1024


def configured(scale: int) -> None:
    """What the cgroup that applies a policy is charged."""
    rules, links, domains = RULES * scale, LINKS * scale, DOMAINS * scale
    router, cgroup = Router(), Cgroup()
    for n in range(links):
        router.rtnl.add(20 + n, f"d{n}", up=n < domains)
        for host in range(ADDRESSES_A_LINK):
            router.rtnl.address(20 + n, f"10.{host}.{n >> 8}.{n & 255}")
    lines = [PROBE_ON, *many(rules),
             *(link(f"d{n}", clnp=1, domain=f"d{n}") for n in range(domains))]
    client = genl.Family("xecho", router.ns)
    with cgroup:
        transaction = client.do("apply-begin")["transaction"]
        for line in lines:
            client.socket.send(client.message("line-add", 0, transaction=transaction, line=line))
        client.do("apply-commit", transaction=transaction, count=len(lines))
    time.sleep(3)
    bound = (len(lines) * 96 + domains * 136 + rules * 8 * (CPUS + 1)
             + links * (256 + 24 * CPUS + 120 * (ADDRESSES_A_LINK + 1))
             + (40 + 3 * CPUS) * KIB + domains * (100 + 6 * CPUS + 1) * KIB)
    figures.goal(f"{rules} rules, {links} links, {domains} CLNP domains",
                 cgroup.stat("kernel") / KIB, "KiB", at_most=bound // KIB)


def slab_in_use(size: int) -> int:
    caches = re.findall(rf"^kmalloc-(?:rnd-\d+-)?{size} +(\d+)",
                        Path("/proc/slabinfo").read_text(), re.M)
    return size * sum(map(int, caches))


def flooded() -> None:
    """What peers can cause in one domain, with ten times each limit."""
    router = Router()
    tap = router.connect()
    router.apply([PROBE_ON, allow(EVERY_KIND, "any"), link("eth0", clnp=1), net(NET)])
    clnp = genl.Family("xecho_clnp", router.ns)
    time.sleep(3)
    before = slab_in_use(96)
    systems = [b"\x49" + n.to_bytes(4, "big") + b"\0" for n in range(10 * (HOSTS + ROUTERS))]
    for n in range(0, 10 * HOSTS, 10):
        tap.send(osi_frame(osi.esh(*systems[n:n + 10], holding=3600)))
    for system in systems[10 * HOSTS:]:
        tap.send(osi_frame(osi.ish(system, holding=3600)))
    for unit in range(160):
        tap.send(osi_frame(osi.clnp(A, NET, bytes(8), flags=osi.SP | osi.MS, unit=unit,
                                    whole=65000)))
    status = clnp.do("status-get")
    figures.goal("reassembly, after 10 MiB were begun", status["reassembly-bytes"] / KIB, "KiB",
                 at_most=MIB // KIB)
    figures.goal(f"neighbours, after {len(systems)} were announced", status["neighbors"],
                 "entries", at_most=HOSTS + ROUTERS)
    time.sleep(10)
    figures.record("growth of their slab cache", (slab_in_use(96) - before) / KIB, "KiB")


def benchmark() -> None:
    rig.load_all()
    flooded()
    for scale in 1, 10:
        configured(scale)


figures.main(benchmark)
