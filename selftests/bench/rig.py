# SPDX-License-Identifier: GPL-2.0
"""What it costs a router to handle a frame.

    sender                                router
    eth0 02:00:00:00:00:01 ---- veth ---- eth0 02:00:00:00:00:02

The router sends its replies to NOWHERE, a MAC address that nobody has, so the sender's side
counts them and drops them on arrival.
"""

import os
import statistics
import subprocess
from collections.abc import Sequence
from pathlib import Path

from lib import Netns, eq, figures, program, run, tmpdir, veth, wait_for

SENDER_MAC, ROUTER_MAC, NOWHERE = "02:00:00:00:00:01", "02:00:00:00:00:02", "02:00:00:00:00:99"
UNHANDLED_ETHERTYPE = b"\x88\xb5"
COUNTING = figures.GUEST == "icount"
UNIT = "instructions" if COUNTING else "ns"
FRAMES, ROUNDS = (4000, 3) if COUNTING else (20000, 7)
NO_LIMIT = "rate 100000000 per-source 10000000"


class Rig:
    def __init__(self, blaster: str = "bench/blast") -> None:
        """BLASTER is the program that sends the frames."""
        self._blaster = blaster
        self.sender, self.router = Netns("sender"), Netns("router")
        self.sender.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
        # Nothing but replies may leave the router, or the count would be off.
        self.router.sysctl("net.ipv6.conf.default.addr_gen_mode", 1)
        self.router.sysctl("net.ipv6.conf.default.router_solicitations", 0)
        veth(self.sender, "eth0", self.router, "eth0")
        self.sender.ip(f"link set eth0 address {SENDER_MAC}")
        self.router.ip(f"link set eth0 address {ROUTER_MAC}")
        self._frames = tmpdir() / "frames"
        self._baselines: dict[int, float] = {}

    def apply(self, policy: str) -> None:
        self.router.run("xechoctl apply -", input=policy)

    def _replies(self) -> int:
        with self.sender:
            lines = Path("/proc/thread-self/net/dev").read_text().splitlines()
        return next(int(line.split()[2]) for line in lines if "eth0:" in line)

    def _blast(self, count: int, cpus: int) -> float:
        """Send COUNT frames from each CPU at once; return the nanoseconds that it took."""
        senders = []
        for cpu in sorted(os.sched_getaffinity(0))[:cpus]:
            with self.sender, self._frames.open() as frames:
                senders.append(subprocess.Popen(
                    ["taskset", "-c", str(cpu), program(self._blaster), "eth0", str(count)],
                    stdin=frames, stdout=subprocess.PIPE))
        times = [int(time) for sender in senders for time in sender.communicate()[0].split()]
        eq([sender.returncode for sender in senders], [0] * cpus, "blast's exit status")
        return max(times) - min(times)

    def samples(self, frames: Sequence[bytes], answered: bool, cpus: int = 1,
                count: int = FRAMES) -> list[float]:
        """Nanoseconds a frame, sending included, in each round.

        Every frame must get one reply; or, unless ANSWERED, next to none may.
        """
        self._frames.write_bytes(b"".join(len(f).to_bytes(2, "big") + f for f in frames))
        # Each frame once, to warm up, in whole batches of the 64 that XDP sends at a time.
        self._blast(len(frames) + -len(frames) % 64, cpus)
        samples: list[float] = []
        # A round is void if the router sent a frame of its own meanwhile, such as an MLD report.
        for _ in range(3 * ROUNDS):
            before, total = self._replies(), count * cpus
            elapsed = self._blast(count, cpus)
            if answered:
                wait_for(lambda: self._replies() - before >= total, "every reply", timeout=5)
            replies = self._replies() - before
            if replies == total if answered else replies <= total // 1000:
                samples.append(elapsed / total)
            if len(samples) == ROUNDS:
                return samples
        raise AssertionError(f"{replies} replies to {total} frames")

    def cost(self, frames: Sequence[bytes], answered: bool = True, count: int = FRAMES) -> float:
        """The cost of a frame beyond that of one which is dropped on arrival, in UNIT."""
        size = len(frames[0])
        if size not in self._baselines:
            astray = frames[0][:12] + UNHANDLED_ETHERTYPE + frames[0][14:]
            self._baselines[size] = statistics.median(self.samples([astray], False))
        samples = self.samples(frames, answered, count=count)
        return statistics.median(samples) - self._baselines[size]

    def per_second(self, frames: Sequence[bytes], cpus: int) -> list[float]:
        """Replies a second in each round, with the sender on the same CPUs."""
        return [1e9 / sample for sample in self.samples(frames, True, cpus)]


def kernel_memory(command: Sequence[object], policy: str) -> int:
    """The bytes of kernel memory that stay charged to a command after it ends."""
    Path("/sys/fs/cgroup/cgroup.subtree_control").write_text("+memory")
    group = Path("/sys/fs/cgroup", f"xecho-bench-{os.urandom(4).hex()}")
    group.mkdir()
    try:
        run(command, input=policy, preexec_fn=lambda: (group / "cgroup.procs").write_text("0"))
        # What RCU frees late, and the statistics' own delay.
        run("sleep 5")
        stat = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        return int(stat["kernel"])
    finally:
        group.rmdir()
