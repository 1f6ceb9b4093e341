# SPDX-License-Identifier: GPL-2.0
"""The slow half of "make test-install": xecho-dkms is installed on a clean machine."""

from install import root
from install.lab import APT, CLEAN_INVENTORY, INVENTORY, SNAPSHOT, Lab
from lib import case, contains, eq, fixture, main, matches, note, run


@fixture
def lab():
    SNAPSHOT.parent.mkdir(exist_ok=True)
    SNAPSHOT.unlink(missing_ok=True)
    return Lab(root.fetch() / "disk")


@case
def the_machine_is_clean():
    # With OpenSSL at hand, DKMS signs what it builds.
    lab().sh(f"{APT} install openssl")
    inventory = lab().sh(INVENTORY)
    CLEAN_INVENTORY.write_text(inventory)
    contains(inventory, "\n/etc/passwd\n")
    eq([line for line in inventory.splitlines() if "xecho" in line], [])


@case
def dkms_builds_the_modules():
    note("DKMS is compiling, which takes many minutes under emulation")
    lab().sh(f"{APT} install xecho-dkms || "
             "{ cat /var/lib/dkms/xecho/*/build/make.log; false; }", timeout=7200)
    matches(lab().sh("dkms status"), r"^xecho/\S+, \S+, x86_64: installed$")
    eq(lab().sh("! grep xecho /proc/modules"), "")
    lab().machine.shut_down()
    run(["mv", lab().disk, SNAPSHOT], timeout=600)


main()
