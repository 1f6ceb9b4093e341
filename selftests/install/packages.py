# SPDX-License-Identifier: GPL-2.0
"""The packages on a clean Debian 12 with systemd, from their installation to their purge.

Each case goes on from where the one before it ended.
"""

from install import root
from install.lab import (DAEMONS, EPING, NETWORK, PING8473, ROUTER, STAND_IN, USE_PREBUILT, VERSION,
                         Lab)
from install.root import APT
from lib import case, cases, contains, eq, fixture, main, matches, note, wait_for

KERNEL_SIDE = "xecho-dkms xecho-tools"
THE_REST = "xecho-multicast xecho-icn xecho-interledger xecho-doc"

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
    ilpingd.service eping-exporter.service
"""


@fixture
def lab():
    return Lab(root.guest() / "disk")


@fixture
def clean_inventory():
    return set(sh(INVENTORY).splitlines())


def sh(script, **options):
    return lab().sh(script, **options)


def show(unit, what):
    return lab().show(unit, what)


def fails_to_start(unit, wrapper=""):
    """See "systemctl start" fail, and return what the journal has gained."""
    sh("journalctl --sync; journalctl -n 1 --cursor-file /run/cursor")
    # The daemons' units would try again, and succeed once the wrapper has let go of the port.
    attempt = f"systemctl start {unit}; status=$?; systemctl stop {unit}; exit $status"
    contains(sh(f"{wrapper} sh -c '{attempt}'", status=1), f"Job for {unit}.service failed")
    journal = sh(f"systemctl reset-failed {unit}\n"
                 "journalctl --sync; journalctl -o cat --cursor-file /run/cursor")
    contains(journal, f"{unit}.service: Failed with result 'exit-code'")
    return journal


@case
def the_machine_is_clean():
    contains(clean_inventory(), "/etc/passwd")
    eq([line for line in clean_inventory() if "xecho" in line], [])


@case
def without_modules_the_service_says_where_to_look():
    sh(f"{USE_PREBUILT}; sed -i.real /^CONFIG_IPV6=/d /lib/modules/*/build/.config")
    contains(sh(f"{APT} install {KERNEL_SIDE}"), "built without CONFIG_IPV6.")
    sh("echo probe on >/etc/xecho/policy")
    message = matches(fails_to_start("xecho"), r"^The xecho modules .* Linux (\S+)\. .* (/\S+log)")
    note(message[0])
    eq(message[1], sh("rm /etc/xecho/policy; uname -r"))
    contains(sh(f"cat {message[2]}"), "built without CONFIG_IPV6.")


@case
def dkms_installs_the_modules_once_the_kernel_is_mended():
    sh("cd /lib/modules/*/build; mv .config.real .config\n"
       f"dkms install xecho/{VERSION} -k $(uname -r); rm {STAND_IN}")
    matches(sh("dkms status"), rf"\Axecho/{VERSION}, \S+, x86_64: installed\Z")


@case
def dkms_has_signed_the_modules():
    eq(sh("modinfo -F signer xecho xecho_icmp xecho_clnp").splitlines(),
       ["DKMS module signing key"] * 3)


@case
def a_router_pulls_in_no_tls_or_websocket_library():
    needs = sh(f"dpkg-query -W -f '${{Depends}} ${{Recommends}}\\n' {KERNEL_SIDE}\n"
               "cd /usr/bin; ldd xechoctl eping ping8473")
    contains(needs, "libmnl")
    eq([name for name in ("ssl", "crypto", "tls", "wslay") if name in needs], [])


@case
def installing_starts_nothing():
    sh(f"{APT} install {THE_REST}")
    eq(sh("ss -Hlntuw; ls -A /etc/xecho; ! grep xecho /proc/modules"), "")
    for unit in ("xecho", "eping-exporter", *DAEMONS):
        eq((show(unit, "UnitFileState"), show(unit, "ActiveState")), ("enabled", "inactive"), unit)


@case
def the_units_are_sound_and_confined():
    units = " ".join(f"{name}.service" for name in ("xecho", *DAEMONS))
    eq(sh(f"cd /lib/systemd/system; systemd-analyze verify --man=no {units}"), "")
    for daemon in DAEMONS:
        report = sh(f"systemd-analyze security --threshold=20 {daemon}.service")
        note(matches(report, r"exposure level .*: [\d.]+")[0])


@case
def the_exporter_runs_on_its_example_and_refuses_a_bad_list():
    sh("""cp /usr/share/doc/xecho-tools/examples/eping.targets /etc/xecho
          systemctl start eping-exporter; systemctl reload eping-exporter
          echo 127.0.0.1, >>/etc/xecho/eping.targets; ! systemctl reload eping-exporter""")
    contains(sh("""bash -c 'exec 3<>/dev/tcp/127.0.0.1/8335
                            printf "GET /metrics HTTP/1.0\\r\\n\\r\\n" >&3; cat <&3'"""),
             'interface="lo",site="here"}')
    sh("systemctl stop eping-exporter; rm /etc/xecho/eping.targets")
    eq(show("eping-exporter", "ActiveState"), "inactive")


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
    lab().reboot()
    eq(show("xecho", "ActiveState"), "active")
    sh(NETWORK)
    note(matches(sh(EPING), "^reply from 192.0.2.1: eth0 is up.*")[0])
    note(matches(sh(PING8473), f".* from {ROUTER}.*")[0])


@case
def the_is_is_unit_reaches_the_kernel_and_a_socket_of_frrs_group():
    """The stand-in for isisd accepts, and its answers are empty."""
    sh("""groupadd -r frrvty; install -d -m 750 -o daemon -g frrvty /run/frr
          systemd-run -u stand-in --uid daemon --gid frrvty -p UMask=007 \
            perl -MIO::Socket::UNIX -e '
              my $server = IO::Socket::UNIX->new(Local => "/run/frr/isisd.vty", Listen => 1);
              my $client = $server->accept; $/ = "\\0";
              while (<$client>) { print STDERR "asked: $_\\n"; syswrite $client, "\\0" x 4 }'
          systemctl start xecho-isis""")
    wait_for(lambda: "asked: show isis" in sh("journalctl --sync; journalctl -o cat -u stand-in")
             and sh("ls /run/xecho-isis"), "a poll, and the file of names")
    log = sh("journalctl -o cat -u xecho-isis")
    eq(("xecho_clnp" in log, show("xecho-isis", "ActiveState")), (False, "active"), log)
    sh("systemctl stop xecho-isis stand-in || true; rm -r /run/frr; groupdel frrvty")


@case
def the_xdp_unit_says_what_this_kernel_lacks():
    contains(fails_to_start("xecho-xdp@eth0"), "xecho_xdp is not installed for Linux 6.1")
    sh(EPING)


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
def a_bad_file_fails_the_start(daemon):
    sh(f"echo nonsense >/etc/xecho/{daemon}.conf")
    contains(fails_to_start(daemon), f"/etc/xecho/{daemon}.conf:1")


@cases(*DAEMONS)
def a_busy_port_fails_the_start(daemon):
    protocol, port, configure, _ = DAEMONS[daemon]
    sh(configure)
    kind = "SOCK_STREAM" if protocol == "tcp" else "SOCK_DGRAM"
    holding_the_port = (f"perl -MSocket -e 'socket(S, AF_INET, {kind}, 0); "
                        f"bind(S, pack_sockaddr_in({port}, INADDR_ANY)) or die $!; listen(S, 1); "
                        "exit(system(@ARGV) >> 8)'")
    contains(fails_to_start(daemon, holding_the_port), "Address already in use")


@cases(*DAEMONS)
def the_daemon_serves_from_its_unit(daemon):
    protocol, port, configure, ping = DAEMONS[daemon]
    # Nothing waits between the start and the look at the sockets, or the ping.
    start = f"systemctl start {daemon}; ss -Hln --{protocol} sport = :{port} | grep ."
    sh(f"{configure}\n{start}\n{ping}")
    pid = show(daemon, "MainPID")
    eq(show(daemon, "User"), daemon)
    status = sh(f"cat /proc/{pid}/status")
    for line in (r"Uid:(\s[1-9]\d*){4}", r"CapBnd:\s0+", r"Seccomp:\s2"):
        matches(status, f"^{line}$")

    config = f"/etc/xecho/{daemon}.conf"
    sh(f"echo nonsense >>{config}; systemctl reload {daemon}", status=1)
    sh(f"sed -i /^nonsense/d {config}; systemctl reload {daemon}")
    sh(ping)
    eq(show(daemon, "MainPID"), pid)

    sh(f"systemctl stop {daemon}")
    eq((show(daemon, "Result"), sh(f"ss -Hlntup | grep {daemon}", status=1)), ("success", ""))
    sh(start)


@case
def root_can_list_the_faces_of_the_forwarder_in_its_unit():
    contains(sh("icnfwd --status"), "listen udp4://127.0.0.1:6363")


@case
def ilpingd_reaches_an_http_parent_by_name_from_its_unit():
    sh("""printf '%s\\n' 'address test.top' 'listen http://127.0.0.1:7770' \\
              'peer kid token-file /run/token url http://127.0.0.1:7771' >/run/parent.conf
          systemd-run -p Type=notify -u parent ilpingd -f /run/parent.conf
          printf '%s\\n' 'parent http://localhost:7770 token-env ALICE' \\
              'listen http://127.0.0.1:7771' >/etc/xecho/ilpingd.conf
          systemctl restart ilpingd""")
    wait_for(lambda: "test.top.kid" in sh("journalctl --sync; journalctl -o cat -u ilpingd"),
             "the address from the parent")
    sh("systemctl stop parent")


@case
def a_purge_leaves_nothing():
    sh(f"{APT} purge --autoremove {KERNEL_SIDE} {THE_REST}")
    before = clean_inventory()
    after = set(sh(INVENTORY).splitlines())
    eq(sorted(after - before), [], "left behind")
    eq(sorted(before - after), [], "taken along")


main()
