# SPDX-License-Identifier: GPL-2.0
"""The second half of "make test-install": the packages at work, from where dkms.py ended.

    the guest: eth0 192.0.2.1 ---- veth ---- 192.0.2.2 eth0 :namespace "peer"

Each case goes on from where the one before it ended.
"""

from install.lab import APT, CLEAN_INVENTORY, INVENTORY, SNAPSHOT, Lab
from lib import case, cases, contains, eq, fixture, main, matches, note

KERNEL_SIDE = "xecho-dkms xecho-tools"
THE_REST = "xecho-multicast xecho-icn xecho-interledger xecho-doc"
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

# For each daemon: its files, and a ping that it answers.
DAEMONS = {
    "mpingd": ("cp /usr/share/doc/xecho-multicast/examples/mpingd.conf /etc/xecho",
               "ip netns exec peer mping -c 1 -W 60 -I eth0 192.0.2.1"),
    "icnfwd": ("cp /usr/share/doc/xecho-icn/examples/icnfwd.conf /etc/xecho",
               "icnping -c 1 -W 30 --via udp://127.0.0.1:6363 /example/r1"),
    "ilpingd": ("echo ALICE=open-sesame >/etc/xecho/ilpingd.env; chmod 600 /etc/xecho/ilpingd.env\n"
                "printf '%s\\n' 'address test.node' 'listen btp+ws://:7768' "
                "'peer alice token-env ALICE' 'allow return test.node' >/etc/xecho/ilpingd.conf",
                "echo open-sesame >/run/token; chmod 600 /run/token\n"
                "ilping -c 1 -W 30 --via btp+ws://127.0.0.1:7768 --token-file /run/token "
                "test.node"),
}


@fixture
def lab():
    return Lab(SNAPSHOT)


def sh(script, **options):
    return lab().sh(script, **options)


def show(unit, what):
    return sh(f"systemctl show --value -p {what} {unit}")


def until_listening(daemon):
    sh(f"until ss -Hlntup | grep -q {daemon}; do systemctl -q is-active {daemon}; sleep 1; done")


@case
def dkms_has_signed_the_modules():
    eq(sh("modinfo -F signer xecho xecho_icmp xecho_clnp").splitlines(),
       ["DKMS module signing key"] * 3)


@case
def a_router_pulls_in_no_tls_or_websocket_library():
    sh(f"{APT} install xecho-tools")
    needs = sh(f"dpkg-query -W -f '${{Depends}} ${{Recommends}}\\n' {KERNEL_SIDE}\n"
               "cd /usr/bin; ldd xechoctl eping ping8473")
    contains(needs, "libmnl")
    eq([name for name in ("ssl", "crypto", "tls", "wslay") if name in needs], [])


@case
def installing_starts_nothing():
    sh(f"{APT} install {THE_REST}")
    eq(sh("ss -Hlntuw; ls -A /etc/xecho; ! grep xecho /proc/modules"), "")
    for unit in ("xecho", *DAEMONS):
        eq((show(unit, "UnitFileState"), show(unit, "ActiveState")), ("enabled", "inactive"), unit)


@case
def the_units_are_sound_and_confined():
    units = " ".join(f"{name}.service" for name in ("xecho", *DAEMONS))
    eq(sh(f"cd /lib/systemd/system; systemd-analyze verify --man=no {units}"), "")
    for daemon in DAEMONS:
        report = sh(f"systemd-analyze security --threshold=20 {daemon}.service")
        note(matches(report, r"exposure level .*: [\d.]+")[0])


@case
def nothing_is_answered_until_a_policy_allows_it():
    sh("modprobe -a xecho_icmp xecho_clnp" + NETWORK)
    sh(EPING.replace("-W 60", "-W 2"), status=1)
    sh(f"""
       xechoctl probe on
       xechoctl allow name from 192.0.2.0/24
       xechoctl link eth0 clnp on
       xechoctl clnp net {ROUTER}
       xechoctl allow clnp from 49.0001
       """)
    sh(EPING)
    matches(sh("xechoctl stats --prometheus"), r'^xecho_link_req.*"eth0".*"answered"} 1$')


@case
def the_saved_policy_answers_after_a_reboot():
    sh("xechoctl save > /etc/xecho/policy")
    first_boot = sh("cat /proc/sys/kernel/random/boot_id")
    lab().machine.shut_down()
    lab().boot()
    assert sh("cat /proc/sys/kernel/random/boot_id") != first_boot
    eq(show("xecho", "ActiveState"), "active")
    sh(NETWORK)
    note(matches(sh(EPING), "^reply from 192.0.2.1: eth0 is up.*")[0])
    note(matches(sh(PING8473), f".* from {ROUTER}.*")[0])


@case
def a_bad_file_keeps_the_running_policy():
    policy = sh("xechoctl save")
    sh("printf '%s\\n' 'probe off' 'allow everything' >/etc/xecho/policy")
    sh("systemctl reload xecho", status=1)
    contains(sh("journalctl --sync; journalctl -b -o cat"), "/etc/xecho/policy:2")
    eq((sh("xechoctl save"), show("xecho", "ActiveState")), (policy, "active"))
    sh(EPING)
    sh(PING8473)


@case
def reinstalling_keeps_the_running_policy():
    policy = sh("xechoctl -j show")
    sh(f"{APT} install --reinstall xecho-tools")
    eq(sh("xechoctl -j show"), policy)


@case
def a_good_file_replaces_the_policy():
    sh("cp /usr/share/doc/xecho-tools/examples/policy /etc/xecho/policy; systemctl reload xecho")
    sh("xechoctl check name from 192.0.2.2 dev eth0", status=1)
    sh("eping -c 1 -W 60 127.0.0.1 lo")


@case
def stopping_empties_the_policy():
    eq(sh("systemctl stop xecho; xechoctl save"), "")


@case
def the_modules_can_be_changed_without_a_reboot():
    sh("modprobe -r xecho_clnp xecho_icmp; ! grep xecho /proc/modules")
    sh("systemctl start xecho; eping -c 1 -W 60 127.0.0.1 lo")


@case
def anyone_can_collect_the_metrics():
    contains(sh("runuser -u nobody -- xechoctl stats --prometheus"),
             'xecho_protocol_enabled{protocol="probe"} 1')


@cases(*DAEMONS)
def the_daemon_serves_from_its_unit(daemon):
    configure, ping = DAEMONS[daemon]
    sh(f"{configure}\nsystemctl start {daemon}")
    until_listening(daemon)
    pid = show(daemon, "MainPID")
    eq(show(daemon, "User"), daemon)
    status = sh(f"cat /proc/{pid}/status")
    for line in (r"Uid:(\s[1-9]\d*){4}", r"CapBnd:\s0+", r"Seccomp:\s2"):
        matches(status, f"^{line}$")
    sh(ping)

    config = f"/etc/xecho/{daemon}.conf"
    sh(f"echo nonsense >>{config}; systemctl reload {daemon}", status=1)
    sh(f"sed -i /^nonsense/d {config}; systemctl reload {daemon}")
    sh(ping)
    eq(show(daemon, "MainPID"), pid)

    sh(f"systemctl stop {daemon}")
    eq((show(daemon, "Result"), sh(f"ss -Hlntup | grep {daemon}", status=1)), ("success", ""))
    sh(f"systemctl start {daemon}")
    until_listening(daemon)


@case
def a_purge_leaves_nothing():
    sh(f"{APT} purge --autoremove {KERNEL_SIDE} {THE_REST}")
    before = set(CLEAN_INVENTORY.read_text().splitlines())
    after = set(sh(INVENTORY).splitlines())
    eq(sorted(after - before), [], "left behind")
    eq(sorted(before - after), [], "taken along")


main()
