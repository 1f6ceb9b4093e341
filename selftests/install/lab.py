# SPDX-License-Identifier: GPL-2.0
"""What the two halves of "make test-install" share: a machine, and a way to see what is on it."""

import shutil

from install import root
from install.machine import Machine
from lib import defer, run, tmpdir
from lib.proc import BUILD

# The first half leaves these for the second, which can then be run any number of times.
SNAPSHOT = BUILD / "install/disk"
CLEAN_INVENTORY = BUILD / "install/inventory"

APT = "apt-get -qq -y --no-install-recommends -o Dpkg::Use-Pty=0"

# Every path but for logs, caches and backups that Debian's own tools keep, and the key that
# DKMS makes for all modules; then what a purge has to edit rather than remove.
INVENTORY = r"""
find / -xdev \( -path /var/log/journal -o -path /var/log/apt -o -path /var/cache/apt \
    -o -path /tmp -o -path /var/tmp \) -prune -o ! -name '*-old' ! -path '/etc/*-' \
    ! -path '/var/lib/dkms/mok.*' ! -path /var/lib/apt/extended_states \
    ! -path /var/cache/ldconfig/aux-cache -print
cat /etc/passwd /etc/group
grep xecho /lib/modules/*/modules.dep /proc/modules || true
dpkg-query -W
ss -Hlntuw
systemctl list-units --all --plain --no-legend xecho.service mpingd.service icnfwd.service \
    ilpingd.service
"""


class Lab:
    """A machine on a copy of DISK, with our packages and their libraries on offer to apt."""

    def __init__(self, disk):
        self.base, self.folder = root.fetch(), tmpdir()
        self.disk = self.folder / "disk"
        run(["cp", "--sparse=always", disk, self.disk], timeout=600)
        self._make_medium()
        self.boot()
        defer(lambda: self.machine.close())
        self.sh(f"{APT} update")

    def _make_medium(self):
        pool = self.folder / "pool"
        shutil.copytree(self.base / "pool", pool)
        for deb in BUILD.glob("deb/*.deb"):
            shutil.copy(deb, pool)
        root.index(pool)
        run(["/sbin/mke2fs", "-q", "-t", "ext4", "-d", pool, self.folder / "medium", "64M"])

    def boot(self):
        self.machine = Machine(self.base / "vmlinuz", self.disk, self.folder / "medium")
        self.sh("mount -r /dev/vda /mnt")

    def sh(self, script, **options):
        return self.machine.sh(script, **options)
