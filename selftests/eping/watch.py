# SPDX-License-Identifier: GPL-2.0
"""A long run, while the network, the names and the list change. See office.py for the network."""

import os
import re
import signal

from lib import case, cases, contains, eq, main, matches
from lib.clientcheck import json_events, select
from office import Office, reaches

NXDOMAIN, SERVFAIL, REFUSED = 3, 2, 5
LO = "192.0.2.2 name lo"


def rows(eping):
    """The final table, as the probes sent and the state of each target."""
    return {name: (int(sent), state) for name, sent, state in
            re.findall(r"^(\S+ \w+ \S+) +(\d+) +\d+ +\S+ +\S+  (.*)$", eping.stdout, re.M)}


def reload(eping, outcome):
    count = len(re.findall(outcome, eping.output))
    eping.signal(signal.SIGHUP)
    eping.wait_output(outcome, count + 1)


@case
def a_router_that_dies_ends_as_silent():
    office = Office()
    eping = office.start("--watch -W 0.3 192.0.2.2 lo eth0")
    reaches(eping, LO, "up")
    office.router.ip("address flush dev eth0")
    for target in LO, "192.0.2.2 name eth0":
        reaches(eping, target, "no answer")
    eping.wait_output("192.0.2.2 does not answer ping either")
    eq(eping.stop(), 1)
    contains(eping.stdout, "2 targets: 2 silent")
    assert "policy" not in eping.stderr and "rate" not in eping.stderr


@case
def a_full_queue_loses_nothing():
    office = Office()
    office.run("-c 1 192.0.2.2 lo", 0)
    office.host.run("tc qdisc add dev eth0 root tbf rate 256kbit burst 1600 latency 50ms")
    contains(office.run("-c 1 --rate 100000 192.0.2.2 index 1-200", 4).stdout,
             "200 sent, 200 received, 0% loss\n")
    matches(office.host.run("tc -s qdisc show dev eth0").stdout, r"dropped [1-9]")


@case
def requests_that_wait_for_arp_cost_another_proxy_nothing():
    office = Office()
    office.list.write_text("192.0.2.64/26 index 1-8\n192.0.2.2 index 1-100\n")
    eping = office.start(f"-j -c 1 -s 1400 --rate 100000 -F {office.list}")
    eping.wait_output('"event":"reply"', 100)
    eping.stop()
    assert "cannot send" not in eping.stdout


@cases(device=("-I eth0", "192.0.2.2"), scope=("", "fe80::2%eth0"),
       scoped_source=("-I fe80::1%eth0", "fe80::2%eth0"))
def a_link_is_deleted_and_made_anew(setting):
    options, proxy = setting
    office = Office()
    eping = office.start(f"--watch {options} {proxy} lo")
    reaches(eping, f"{proxy} name lo", "up")
    office.host.ip("link delete eth0")
    reaches(eping, f"{proxy} name lo", "cannot send")
    office.wire()
    reaches(eping, f"{proxy} name lo", "up")
    eq(eping.stop(), 0)


@cases(ipv4=("192.0.2.11/24", "192.0.2.2"), ipv6=("2001:db8::11/64", "2001:db8::2"))
def a_source_address_goes_and_comes_back(setting):
    address, proxy = setting
    office = Office()
    office.host.ip(f"address add {address} dev eth0")
    eping = office.start(f"--watch -I {address.split('/')[0]} {proxy} lo")
    reaches(eping, f"{proxy} name lo", "up")
    for command, state in ("delete", "cannot send"), ("add", "up"):
        office.host.ip(f"address {command} {address} dev eth0")
        reaches(eping, f"{proxy} name lo", state)
    eq(eping.stop(), 0)


@case
def a_mute_name_server_holds_up_neither_the_others_nor_the_deadline():
    office = Office()
    office.name_server(lambda name: None)
    office.list.write_text("a.example lo\nb.example\n192.0.2.2 lo\n")
    eping = office.start(f"--watch -F {office.list}")
    reaches(eping, LO, "up")
    eq(eping.stop(), 2)
    eq(rows(eping)["a.example name lo"], (0, "not yet resolved"))
    # The server's timeout is longer than the test's patience.
    contains(office.run("-w 0.1 a.example", 2).stderr, "no name server answered before the run")


@case
def a_name_is_tried_again_after_a_failure():
    office = Office()
    eping = office.start("--watch r1 lo")
    reaches(eping, "r1 name lo", "unknown host")
    office.etc(hosts="192.0.2.2 r1")
    reaches(eping, "r1 name lo", "up")
    eq(eping.stop(), 0)
    eq(eping.stderr.count("cannot resolve"), 1)


@case
def a_name_server_that_is_not_running_is_not_waited_for():
    office = Office()
    office.etc(resolv="nameserver 127.0.0.1\noptions timeout:200")
    contains(office.run("r1 lo", 2).stderr, "no name server can be reached")


@case
def a_name_server_with_a_scope_is_left_to_the_c_library():
    office = Office()
    office.name_server(lambda name: ["192.0.2.2"], "::")
    office.etc(resolv="nameserver fe80::1%eth0")
    office.run("-c 1 r1.example lo", 0)


@case
def a_name_moves_and_fails():
    office = Office()
    zone = {"r1.example": ["2001:db8:9::2", "192.0.2.2"]}
    office.name_server(lambda name: zone.get(name, NXDOMAIN))
    office.list.write_text("r1.example\n")
    eping = office.start(f"--watch -v -F {office.list}")
    eping.wait_output("^r1.example address 192.0.2.2: up")
    zone["r1.example"] = ["192.0.2.3"]
    reload(eping, "r1.example is now 192.0.2.3")
    eping.wait_output("from 192.0.2.3: address 192.0.2.3 is up")
    zone["r1.example"] = SERVFAIL
    reload(eping, "list:1: cannot resolve .* going on with 192.0.2.3")
    assert "(was:" not in eping.stdout
    eq(eping.stop(), 0)


@case
def a_failing_search_domain_does_not_stop_a_router_that_answers():
    office = Office()
    zone = {"r1.corp.example": ["192.0.2.2"]}
    office.name_server(lambda name: zone.get(name, NXDOMAIN))
    office.etc(resolv="nameserver 127.0.0.1\nsearch corp.example")
    office.list.write_text("r1 lo\n")
    eping = office.start(f"--watch -F {office.list}", "r1 name lo: up")
    zone["r1.corp.example"] = REFUSED
    reload(eping, "going on with 192.0.2.2")
    eq(eping.stop(), 0)


@case
def a_name_that_is_gone_with_its_router_is_unknown():
    office = Office()
    addresses = iter([["192.0.2.99"]])
    office.name_server(lambda name: next(addresses, NXDOMAIN))
    eping = office.start("--watch -4 -W 0.05 r1.example lo", "no answer")
    reaches(eping, "r1.example name lo", "unknown host")
    eq(eping.stop(), 2)


@case
def the_deadline_does_not_wait_for_a_long_list_of_names():
    office = Office()
    office.etc(hosts="\n".join(f"192.0.2.2 r{i}" for i in range(10000)))
    office.list.write_text("".join(f"r{i} lo\n" for i in range(10000)))
    eq(rows(office.run(f"-w 0.01 -F {office.list}", 2))["r9999 name lo"], (0, "not yet resolved"))
    office.list.write_text("".join(f"r{i} lo\n" for i in range(100)))
    contains(office.run(f"-c 1 -F {office.list}", 0).stdout, "100 targets: 100 up")


@case
def a_source_address_goes_before_the_first_probe():
    office = Office()
    office.host.ip("address add 192.0.2.11/24 dev eth0")
    office.list.write_text("r1 lo\n")
    eping = office.start(f"--watch -I 192.0.2.11 -F {office.list}", "unknown host")
    office.host.ip("address delete 192.0.2.11/24 dev eth0")
    office.etc(hosts="192.0.2.2 r1")
    reload(eping, "list reloaded")
    reaches(eping, "r1 name lo", "cannot send")
    office.host.ip("address add 192.0.2.11/24 dev eth0")
    reaches(eping, "r1 name lo", "up")
    eq(eping.stop(), 0)
    office.run("--watch -I 192.0.2.12 192.0.2.2", 2)


@case
def a_reload_keeps_the_names_of_targets_apart():
    office = Office()
    office.etc(hosts="192.0.2.2 r1")
    office.list.write_text("r1\n")
    eping = office.start(f"--watch -F {office.list}", "r1 address 192.0.2.2: up")
    office.list.write_text("r1\nr1 address 192.0.2.2\n")
    reload(eping, "r1 address 192.0.2.2: up")
    eq(eping.stop(), 0)
    eq(list(rows(eping)), ["r1 address r1", "r1 address 192.0.2.2"])


@case
def a_silent_proxy_is_looked_up_again():
    office = Office()
    addresses = iter([["192.0.2.99"]])
    office.name_server(lambda name: next(addresses, ["192.0.2.2"]))
    # It ends before the periodic lookup is due.
    contains(office.run("--until up -4 -w 55 -W 0.05 r1.example lo", 0).stderr,
             "r1.example is now 192.0.2.2")


@case
def other_sources_of_names_are_asked_too():
    """Only the C library knows $LOCALDOMAIN, so it stands in for a source such as mDNS."""
    office = Office()
    office.name_server(lambda name: ["192.0.2.2"] if name == "r1.example" else NXDOMAIN)
    environment = {"LOCALDOMAIN": "example"}
    contains(office.run("-c 1 r1 lo", 2, env=environment).stderr, "no such name")
    office.etc(nsswitch="hosts: files mdns4_minimal dns")
    contains(office.run("-c 1 r1 lo", 0, env=environment).stdout, "reply from 192.0.2.2")


@case
def a_target_that_a_name_turns_out_to_repeat_keeps_a_name_of_its_own():
    office = Office()
    office.etc(hosts="192.0.2.2 r1")
    office.list.write_text("r1\nr1 192.0.2.2\n")
    eq(list(rows(office.run(f"-c 1 -F {office.list}", 0))),
       ["r1 address r1", "r1 address 192.0.2.2"])


@case
def sighup_rereads_the_list_and_a_bad_one_keeps_the_old():
    office = Office()
    office.list.write_text("192.0.2.2 lo eth2\n")
    eping = office.start(f"--watch -F {office.list} 192.0.2.2 eth0")
    reaches(eping, "192.0.2.2 name eth2", "down")
    for bad, cause in (("192.0.2.3 lo\nr9 lo\n192.0.2.2 index 0\n", "list:3: expected an index"),
                       (None, "cannot read")):
        office.list.write_text(bad) if bad else office.list.unlink()
        reload(eping, f"{cause}.*; keeping the old list")
    office.list.write_text("192.0.2.2 lo\n2001:db8::2 lo\n")
    reload(eping, "list reloaded: 3 targets")
    reaches(eping, "2001:db8::2 name lo", "up")
    eq(eping.stop(), 0)
    eq(list(rows(eping)), ["192.0.2.2 name eth0", LO, "2001:db8::2 name lo"])
    eq(eping.stdout.count(f"{LO}: "), 1, "a target that stays keeps its state")
    assert "192.0.2.3" not in eping.output and "r9" not in eping.output


@case
def an_empty_list_and_standard_input_are_not_reloaded():
    office = Office()
    office.list.write_text("192.0.2.2 lo\n")
    with open(office.list) as source:
        piped = office.start("--watch -F -", LO, stdin=source)
    emptied = office.start(f"--watch -F {office.list}", LO)
    office.list.write_text("")
    reload(piped, "standard input cannot be read again; keeping")
    reload(emptied, "has no targets.*; keeping")
    office.list.unlink()
    os.mkfifo(office.list)
    reload(emptied, "no regular file.*; keeping")
    eq((piped.stop(), emptied.stop()), (0, 0))


@case
def sigquit_prints_the_figures_and_goes_on():
    eping = Office().start("-j -i 100 192.0.2.2 lo eth2", '"event":"reply"')
    eping.wait_output('"event":"reply"', 2)
    eping.signal(signal.SIGQUIT)
    eping.wait_output("2 targets")
    eq(re.sub(r"[\d./]+ ms", "T", eping.stderr), """\
192.0.2.2 name lo: up (IPv4, IPv6); 1 sent, 1 received, 0% loss; rtt min/avg/max = T
192.0.2.2 name eth2: down; 1 sent, 1 received, 0% loss; rtt min/avg/max = T
2 targets: 1 up, 1 down; 2 sent, 2 received, 0% loss; rtt min/avg/max = T
""")
    eq(eping.stop(), 3)
    eq(len(select(json_events(eping.stdout, 3), "statistics")), 2)


@case
def until_waits_for_the_link():
    office = Office()
    eping = office.start("--until up 192.0.2.2 eth2", "eth2: down")
    office.router.ip("link set eth2 up")
    eq(eping.wait(), 0)
    eping = office.start("--until down 192.0.2.2 eth2", "eth2: up")
    office.router.ip("link set eth2 down")
    eq(eping.wait(), 0)


@case
def nagios_keeps_to_its_codes_and_its_one_line():
    office = Office()
    matches(office.run("--nagios 192.0.2.2 lo", 0).stdout,
            r"\AEPING OK - 192.0.2.2 name lo: up .* \| rta=[\d.]+ms;;;0 pl=0.000%\S+ up=1\S+\n\Z")
    contains(office.run("--nagios 192.0.2.2 'a|b'", 2).stdout, "name a\\x7cb: no such interface")
    for arguments in "-c 0 --nagios ::1", "--nagios --watch ::1", "--nagios r9", "--nagios -F /":
        matches(office.run(arguments, 3).stdout, r"\AEPING UNKNOWN - .+\n\Z")


main()
