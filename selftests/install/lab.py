# SPDX-License-Identifier: GPL-2.0
"""The guest of "make test-install", with the packages on offer and a peer to ping it.

    the guest: eth0 192.0.2.1 ---- veth ---- 192.0.2.2 eth0 :namespace "peer"
"""

import shutil
from typing import NamedTuple

from install import root
from install.machine import Machine
from install.root import APT
from lib import ROOT, defer, fail, matches, run, tmpdir
from lib.proc import BUILD

VERSION = matches((ROOT / "dkms.conf").read_text(), '^PACKAGE_VERSION="(.*)"')[1]
MODULES = {"xecho": "kmod/core", "xecho_icmp": "kmod/icmp", "xecho_clnp": "kmod/clnp"}

# Compiling under emulation takes ten minutes. So dkms.py leaves here the modules that DKMS built
# from the same package for the same kernel, and a DKMS setting in the guest copies them in
# place of running make. DKMS does all its other work in the guest.
PREBUILT = BUILD / "install/modules"
STAND_IN = "/etc/dkms/xecho.conf"
USE_PREBUILT = f"""echo 'MAKE[0]="cp -r /mnt/modules/kmod ."' >{STAND_IN}"""

ROUTER, PEER = "49.0001.0200.5e00.5301.00", "49.0001.0200.5e00.5302.00"

NETWORK = f"""
ip netns add peer
ip link add eth0 address 02:00:5e:00:53:01 type veth peer eth0 address 02:00:5e:00:53:02 netns peer
ip address add 192.0.2.1/24 dev eth0
ip -n peer address add 192.0.2.2/24 dev eth0
ip link set eth0 up
ip -n peer link set eth0 up
xechoctl -n peer apply - <<END
link eth0 clnp on
clnp net {PEER}
END
"""
EPING = "ip netns exec peer eping -c 1 -W 60 192.0.2.1 eth0"
PING8473 = f"ip netns exec peer ping8473 -c 1 -W 60 {ROUTER}"


class Daemon(NamedTuple):
    """The port that a daemon listens on, a script that writes its files, and a ping for it."""

    protocol: str
    port: int
    configure: str
    ping: str


DAEMONS = {
    "mpingd": Daemon(
        "udp", 9903, "cp /usr/share/doc/xecho-multicast/examples/mpingd.conf /etc/xecho",
        "ip netns exec peer mping -c 1 -W 60 -I eth0 192.0.2.1"),
    "icnfwd": Daemon(
        "udp", 6363, "cp /usr/share/doc/xecho-icn/examples/icnfwd.conf /etc/xecho",
        "icnping -c 1 -W 30 --via udp://127.0.0.1:6363 /example/r1"),
    "ilpingd": Daemon(
        "tcp", 7768,
        "echo ALICE=open-sesame >/etc/xecho/ilpingd.env; chmod 600 /etc/xecho/ilpingd.env\n"
        "printf '%s\\n' 'address test.node' 'listen btp+ws://:7768' "
        "'peer alice token-env ALICE' 'allow return test.node' >/etc/xecho/ilpingd.conf",
        "echo open-sesame >/run/token; chmod 600 /run/token\n"
        "ilping -c 1 -W 30 --via btp+ws://127.0.0.1:7768 --token-file /run/token test.node"),
}


def packages():
    """Those that "make deb" has built."""
    return sorted(BUILD.glob("deb/*.deb"))


class Lab:
    """A machine on a copy of DISK, with our packages and their libraries on offer to apt."""

    def __init__(self, disk):
        self.base, self.folder = root.guest(), tmpdir()
        self.disk = self.folder / "disk"
        run(["cp", "--sparse=always", disk, self.disk], timeout=600)
        self._make_medium()
        self._boot()
        defer(lambda: self.machine.close())
        self.sh(f"{APT} update")

    def _make_medium(self):
        if not PREBUILT.exists():
            fail("there are no modules for the guest, because dkms.py has not built them")
        pool = self.folder / "pool"
        root.offer(packages(), pool)
        shutil.copytree(PREBUILT, pool / "modules")
        run(["/sbin/mke2fs", "-q", "-t", "ext4", "-d", pool, self.folder / "medium", "256M"])

    def _boot(self):
        self.machine = Machine(self.base / "vmlinuz", self.disk, self.folder / "medium")
        self.sh("mount -r /dev/vda /mnt")

    def reboot(self):
        first_boot = self.sh("cat /proc/sys/kernel/random/boot_id")
        self.machine.shut_down()
        self._boot()
        assert self.sh("cat /proc/sys/kernel/random/boot_id") != first_boot

    def sh(self, script, **options):
        return self.machine.sh(script, **options)

    def show(self, unit, what):
        return self.sh(f"systemctl show --value -p {what} {unit}")
