# SPDX-License-Identifier: GPL-2.0
"""A router in service is upgraded from the released packages, and then rebooted.

Each case goes on from where the one before it ended.
"""

from install import released
from install.lab import (DAEMONS, EPING, MODULES, NETWORK, PING8473, ROUTER, USE_PREBUILT, VERSION,
                         Lab)
from install.root import APT
from lib import case, cases, contains, eq, fixture, main, matches

POLICY = f"""\
# A comment, which a rewritten file would lose.
probe on
allow name from 192.0.2.0/24
link eth0 clnp on
clnp net {ROUTER}
allow clnp from 49.0001
"""
# This line is in the running policy alone, so it would not outlast a reload.
UNSAVED = "allow index from 198.51.100.0/24"
RUNNING, DISABLED = ("mpingd", "icnfwd"), "ilpingd"
UNITS = ("xecho", *RUNNING, DISABLED)

FILES = ("find /etc/xecho /var/lib/icnfwd -type f -printf '%p %u:%g %m ' -exec sha256sum {} ';' "
         "| sort")
LOADED = "cd /sys/module; cat " + " ".join(f"{module}/version" for module in MODULES)


@fixture
def lab():
    return Lab(released.disk())


def sh(script, **options):
    return lab().sh(script, **options)


def versions():
    return sh("dpkg-query -W -f '${Version}\\n' 'xecho-*'").split()


def states():
    """For each of UNITS, whether it is active and whether it is enabled."""
    return [tuple(block.split()) for block in
            lab().show(" ".join(UNITS), "ActiveState,UnitFileState").split("\n\n")]


WANTED_STATES = [("active", "enabled")] * 3 + [("inactive", "disabled")]


@fixture
def before():
    """Put the router in service, and return what the upgrade is compared with."""
    sh(f"cat >/etc/xecho/policy <<END\n{POLICY}END\n"
       + "\n".join(daemon.configure for daemon in DAEMONS.values()))
    sh(f"systemctl disable {DISABLED}; systemctl start xecho {' '.join(RUNNING)}" + NETWORK)
    # The released units count as started before their daemons listen.
    for name in RUNNING:
        sh(f"until ss -Hlntup | grep -q {name}; do systemctl -q is-active {name}; sleep 1; done")
    saved = sh("xechoctl save")
    sh(f"xechoctl {UNSAVED}")
    return {"saved": saved, "running": sh("xechoctl save"), "files": sh(FILES),
            **{name: lab().show(name, "MainPID") for name in RUNNING}}


@case
def the_released_packages_serve():
    contains(before()["running"], UNSAVED)
    matches(before()["files"], "^/var/lib/icnfwd/.* icnfwd:icnfwd 600 ")
    eq((versions(), states()), (["0.1.0"] * 6, WANTED_STATES))
    sh(EPING)


@case
def apt_upgrades_them_all():
    before()
    sh(f"{USE_PREBUILT}; {APT} upgrade --with-new-pkgs", timeout=1800)
    eq(versions(), [VERSION] * 6)
    matches(sh("dkms status"), rf"\Axecho/{VERSION}, \S+, x86_64: installed\Z")


@case
def the_files_and_the_key_are_kept():
    eq(sh(FILES), before()["files"])


@case
def each_unit_is_as_it_was():
    eq(states(), WANTED_STATES)


@cases(*RUNNING)
def the_new_daemon_has_taken_over(name):
    pid = lab().show(name, "MainPID")
    assert pid != before()[name]
    eq(sh(f"readlink /proc/{pid}/exe"), f"/usr/bin/{name}")
    sh(DAEMONS[name].ping)


@case
def the_old_modules_go_on_under_the_running_policy():
    # The released modules carry no version.
    eq(sh("cd /sys/module; find xecho* -name version; ls -d xecho*").split(), sorted(MODULES))
    eq(sh("xechoctl save"), before()["running"])
    sh(EPING)
    sh(PING8473)


@case
def the_new_xechoctl_works_with_the_old_modules():
    contains(sh("xechoctl --version"), VERSION)
    contains(sh("xechoctl show"), "198.51.100.0/24")
    # One request came before the upgrade, and two after.
    matches(sh("xechoctl stats --prometheus"), r'^xecho_link_req.*"eth0".*"answered"} 3$')
    sh("xechoctl check name from 192.0.2.2 dev eth0")
    sh("xechoctl check name from 203.0.113.1 dev eth0", status=1)
    sh("systemctl reload xecho")
    eq(sh("xechoctl save"), before()["saved"])


@case
def after_a_reboot_the_new_modules_answer_under_the_old_policy():
    lab().reboot()
    eq(sh(f"modinfo -F version {' '.join(MODULES)}; {LOADED}").split(), [VERSION] * 6)
    eq((sh("xechoctl save"), sh(FILES), states()),
       (before()["saved"], before()["files"], WANTED_STATES))
    sh(NETWORK)
    for ping in EPING, PING8473, *(DAEMONS[name].ping for name in RUNNING):
        sh(ping)


main()
