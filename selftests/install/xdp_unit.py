# SPDX-License-Identifier: GPL-2.0
"""xecho-xdp@.service on Debian 12 with systemd and Linux 6.12, from the packages.

Each case goes on from where the one before it ended.
"""

import json

from install import root
from install.lab import EPING, NETWORK, PING8473, ROUTER, packages
from install.machine import Machine
from install.root import APT
from lib import case, contains, defer, eq, fixture, main, tmpdir, wait_for

UNIT = "xecho-xdp@eth0"
POLICY = f"""probe on
allow name from 192.0.2.0/24
allow clnp from 49.0001
link eth0 clnp on
clnp net {ROUTER}
"""
# A veth takes what XDP sends only if it has a program itself.
PEER = """
ip netns exec peer ethtool -K eth0 txvlan off tx-vlan-stag-hw-insert off
xechoctl -n peer xdp attach eth0
"""


@fixture
def machine():
    """DKMS compiles before the boot, at native speed."""
    tree, disk = root.bootable(root.XDP_KERNEL), tmpdir() / "disk"
    root.offer(packages(), tree / "mnt")
    root.sh(tree, f"{APT} update; {APT} install xecho-dkms xecho-tools; systemctl enable {UNIT}")
    (tree / "etc/xecho/policy").write_text(POLICY)
    root.make_disk(tree, disk)
    booted = Machine(next(tree.glob("boot/vmlinuz-*")), disk)
    defer(booted.close)
    return booted


def sh(script, **options):
    return machine().sh(script, **options)


def becomes(state, unit=UNIT):
    def settled():
        return sh(f"systemctl show --value -p ActiveState '{unit}'") in (state, "failed")

    wait_for(settled, f"{unit} to be {state}", timeout=300)
    eq(sh(f"systemctl show --value -p ActiveState '{unit}'"), state,
       sh(f"journalctl --sync; journalctl -o cat -u '{unit}'"))


def attached():
    return {link["name"]: (link["mode"], link["shareable"])
            for link in json.loads(sh("xechoctl -j xdp show"))["links"]}


def at_xdp(script, **options):
    """The protocols and verdicts that XDP counts while SCRIPT runs."""
    def counts():
        protocols = json.loads(sh("xechoctl -j stats"))["xdp_requests"]
        return {(protocol, verdict, count) for protocol, verdicts in protocols.items()
                for verdict, count in verdicts.items()}

    before = counts()
    sh(script, **options)
    return {entry[:2] for entry in counts() - before}


@case
def the_unit_loads_the_module_and_attaches_when_its_link_appears():
    becomes("active", "xecho")
    sh("! grep xecho_xdp /proc/modules")
    sh(NETWORK)
    becomes("active")
    eq(attached(), {"eth0": ("native", True)})
    sh(PEER)
    eq(at_xdp(f"{EPING}; {PING8473}"), {("probe", "answered"), ("clnp", "answered")})


@case
def a_reloaded_policy_holds_at_xdp():
    sh("sed -i 's/allow name/allow index/' /etc/xecho/policy; systemctl reload xecho")
    eq(at_xdp(EPING.replace("-W 60", "-W 2"), status=1), {("probe", "not-allowed")})
    sh("sed -i 's/allow index/allow name/' /etc/xecho/policy; systemctl restart xecho")
    eq(at_xdp(EPING), {("probe", "answered")})


@case
def a_restart_detaches_and_attaches():
    sh(f"systemctl restart {UNIT}")
    contains(sh(f"journalctl --sync; journalctl -o cat -u {UNIT}"), "eth0: detached")
    eq(at_xdp(EPING), {("probe", "answered")})


@case
def after_a_stop_the_stack_answers_and_nothing_holds_the_module():
    sh(f"systemctl stop {UNIT}")
    eq(attached(), {})
    eq(at_xdp(EPING), set())
    sh("xechoctl -n peer xdp detach eth0")
    wait_for(lambda: sh("cat /sys/module/xecho_xdp/refcnt") == "0", "the last program to end")
    sh("rmmod xecho_xdp")


@case
def the_unit_follows_its_link_away_and_back():
    sh(f"systemctl start {UNIT}; ip link del eth0; ip netns del peer")
    becomes("inactive")
    sh(NETWORK)
    becomes("active")
    sh(PEER)
    eq(at_xdp(EPING), {("probe", "answered")})


@case
def a_name_with_a_hyphen_is_escaped():
    sh("ip tuntap add lan-1 mode tap\n"
       'systemctl enable --now "xecho-xdp@$(systemd-escape lan-1)"')
    contains(attached(), "lan-1")


main()
