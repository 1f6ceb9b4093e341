# SPDX-License-Identifier: GPL-2.0
"""Policies, links, programs and the module come and go while two CPUs send requests.

Attaching a program patches the kernel's code, which QEMU often gets wrong while CPUs run at
once. So they take turns here, unless CPUS=2 is given.
"""

import os
import subprocess

from clnp import packets as osi
from lib import Daemon, case, contains, defer, eq, main, program, run, tmpdir, wait_for
from probe import packets
from xdp import programs
from xdp.router import FAR_NET, LINKS, NET, OPEN, UNTAGGED, VLAN_10, Router, addressing

ROUNDS = int(os.environ.get("ROUNDS") or 3)
CPUS = sorted(os.sched_getaffinity(0))
FRAMES = [*(link.probe(version, body) for link in LINKS for version in (4, 6)
            for body in (packets.by_index(10), packets.by_name("eth0.10"))),
          *(link.frame(osi.clnp(FAR_NET, NET)) for link in LINKS)]


def flooded(name):
    router = Router(name)
    router.apply()
    router.tap.socket.close()
    os.sched_setaffinity(0, CPUS)
    frames = tmpdir() / "frames"
    frames.write_bytes(b"".join(len(frame).to_bytes(2, "big") + frame for frame in FRAMES))
    # A sender ends when the link refuses a frame, so it is started again.
    loop = f'for i in $(seq 1000); do "$0" eth0 20000 <{frames}; done'
    with router.client:
        senders = [Daemon(["nice", "taskset", "-c", cpu, "sh", "-c", loop, program("bench/blast")],
                          stdout=subprocess.DEVNULL) for cpu in CPUS]
    answers_at_xdp(router)
    return router, senders


def answers_at_xdp(router):
    before = router.counters("xdp")
    wait_for(lambda: {("probe", "answered"), ("clnp", "answered")}
             <= set(router.counters("xdp") - before), "answers at XDP")


def unloads():
    """A program's hold on the module ends a grace period after the program does."""
    wait_for(lambda: not run("rmmod xecho_xdp", None).returncode, "the module to unload")
    run("modprobe xecho_xdp")


@case
def the_policy_and_the_vlans_change():
    router, _ = flooded("changing")
    defer(router.ns.run, "xechoctl xdp detach eth0")
    for _ in range(ROUNDS):
        for domain in "abab":
            router.family.do("line-add", line={"type": "link", "dev": "eth0.10", "domain": domain})
        router.family.do("flush")
        router.apply(OPEN + "rate 100000")
        router.ns.ip("link del eth0.10\nlink add eth0.10 index 10 link eth0 up type vlan id 10\n"
                     "address flush dev eth0\n"
                     + addressing(VLAN_10, "main") + addressing(UNTAGGED, "main"))
        answers_at_xdp(router)


@case
def the_module_unloads_once_no_program_calls_it():
    router, _ = flooded("unloading")
    defer(router.ns.run, "xechoctl xdp detach eth0")
    for _ in range(ROUNDS):
        contains(run("rmmod xecho_xdp", 1).stderr, "in use")
        router.ns.run("xechoctl xdp detach eth0")
        unloads()
        router.ns.run("xechoctl xdp attach eth0")
        answers_at_xdp(router)


@case
def the_link_is_deleted():
    router, senders = flooded("deleting")
    router.ns.ip("link del eth0")
    for sender in senders:
        sender.stop()
    eq(router.ns.run("xechoctl -j xdp show").stdout.strip(), '{"links":[]}')
    # libxdp's record of the link outlives it, as docs/xdp.md says.
    record, = programs.BPFFS.glob("xdp/dispatch-*")
    run(["rm", "-r", record])
    unloads()


main()
