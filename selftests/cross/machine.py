# SPDX-License-Identifier: GPL-2.0
"""The guest that the suite's cases share. run.py names its architecture and its initramfs.

Numbers here and in the cases have bytes that all differ, so that a swap changes them.
"""

import json
import os
import shlex
from collections import Counter
from typing import Any

from cross.architectures import ARCHITECTURES, Architecture
from cross.wire import GUEST, GUEST_MAC, HOST, HOST_MAC, Wire
from lib import defer, eq, fixture, note, wait_for
from vm.guest import BOOT_TIMEOUT, REPORT, Lost, Qemu, quote

# The guest's NET, and that of the system which the host plays.
NET, PEER = "49.0001.0203.0405.0607.00", "49.0002.0a0b.0c0d.0e0f.00"
OPEN = f"""probe on
rate off
allow name,index,address,neighbor,clnp from any
link eth0 clnp on
clnp net {NET}
"""

# A loaded host must not look like a stalled CPU.
BOOT = ("loglevel=5 panic=-1 oops=panic nowatchdog rcupdate.rcu_cpu_stall_timeout=120 "
        "cryptomgr.notests mitigations=off norandmaps nokaslr")
MODULES = ("xecho", "xecho_icmp", "xecho_clnp", "xecho_test_eui64")
SETUP = f"""
for module in {" ".join(MODULES)}; do insmod /xecho/$module.ko; done
# Wire.exchange() relies on frames leaving in order.
echo pfifo >/proc/sys/net/core/default_qdisc
for link in default eth0; do echo 0 >/proc/sys/net/ipv6/conf/$link/accept_dad; done
/bin/ip -batch - <<END
link set lo up
link set eth0 up
address add {GUEST[4]}/24 dev eth0
address add {GUEST[6]}/64 dev eth0
neighbor add {HOST[4]} lladdr {HOST_MAC} dev eth0
neighbor add {HOST[6]} lladdr {HOST_MAC} dev eth0
route add default via {HOST[4]}
route add default via {HOST[6]}
END
"""
# ARM's kernel completes an unaligned access that traps, and only counts it.
UNALIGNED = "grep -sE '^(User|System):[[:space:]]+[1-9]' /proc/cpu/alignment"


class Machine(Qemu):
    def __init__(self, arch: Architecture, initramfs: str) -> None:
        self.wire = Wire()
        with self.wire.guest_end as end:
            super().__init__(arch.qemu, [
                *arch.machine, "-accel", "tcg", "-m", "512M", "-kernel", str(arch.kernel().image),
                "-initrd", initramfs, "-append", f"console={arch.console} {BOOT}",
                "-netdev", f"socket,id=wire,fd={end.fileno()}",
                "-device", f"virtio-net-{arch.bus},netdev=wire,mac={GUEST_MAC}",
            ], arch.bus, [end.fileno()])

    def sh(self, script: str, status: int | None = 0) -> str:
        """Run a script up to its first error; return its output, stderr included."""
        lines: list[str] = []
        try:
            got = self.shell(quote(["sh", "-ec", script]), lines.append, BOOT_TIMEOUT)
        except Lost:
            # The remaining cases then fail at once.
            self.close()
            raise
        output = "".join(f"{line}\n" for line in lines)
        if status is not None:
            eq(got, status, f"the exit status of {script}\n{output}")
        return output

    def feed(self, command: str, text: str) -> None:
        self.sh(f"echo {shlex.quote(text)} | {command}")

    def ip(self, lines: str) -> None:
        """Run ip(8) commands, and wait until the addresses that they add are in use."""
        self.feed("/bin/ip -batch -", lines)
        self.await_addresses()

    def await_addresses(self) -> None:
        wait_for(lambda: not self.sh("/bin/ip -6 address show up tentative"), "IPv6 addresses")

    def apply(self, policy: str) -> None:
        self.feed("xechoctl apply -", policy)

    def ctl(self, command: str) -> Any:
        return json.loads(self.sh(f"xechoctl -j {command}"))

    def probe_verdicts(self) -> Counter[str]:
        return Counter(self.ctl("stats")["requests"]["probe"])

    def start(self, command: str) -> None:
        """Run one command in the background, until finish() or the end of the case."""
        defer(self.shell, "kill -KILL -1 2>/dev/null", note, BOOT_TIMEOUT)
        self.sh(f"""rm -f /tmp/status; mkfifo /tmp/status
                    (set +e; {command}; echo $? >/tmp/status) >/tmp/out 2>/tmp/err &""")

    def finish(self, status: int) -> str:
        """Wait for that command to end with this status, and return its standard output."""
        return self.sh(f"""read status </tmp/status; cat /tmp/out
                           [ $status = {status} ] || cat /tmp/err; exit $status""", status)

    def check_log(self) -> None:
        log = [line for line in self.take_log() if "taint" not in line or REPORT.search(line)]
        for line in log:
            note(f"kernel: {line}")
        eq([line for line in log if REPORT.search(line)], [], "kernel reports")

    def unload(self) -> None:
        self.sh(f"rmmod {' '.join(reversed(MODULES))}")
        eq(self.sh("grep xecho /proc/modules", None), "", "modules that are left")
        eq(self.sh(UNALIGNED, None), "", "unaligned accesses that trapped")


@fixture
def booted() -> Machine:
    guest = Machine(ARCHITECTURES[os.environ["XECHO_ARCH"]], os.environ["XECHO_INITRAMFS"])
    defer(guest.close)
    defer(guest.check_log)
    note(guest.sh("uname -srm"))
    # What a kernel says of its emulated hardware is of no interest, unless it is a report.
    if not any(map(REPORT.search, guest.log())):
        guest.take_log()
    guest.sh(SETUP)
    guest.await_addresses()
    defer(guest.unload)
    return guest


def machine(policy: str = OPEN) -> Machine:
    """The guest under this policy, with no CLNP neighbour learned and no hit on any line."""
    guest = booted()
    defer(guest.check_log)
    guest.sh("xechoctl flush")
    guest.wire.exchange()
    guest.apply(policy)
    return guest
