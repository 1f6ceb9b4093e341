# SPDX-License-Identifier: GPL-2.0
"""Real programs at both ends: ours, and Debian's ssmping. The network is drawn in bed.py."""

from lib import case, cases, contains, eq, main, matches, wait_for
from lib.clientcheck import json_events, prometheus_samples, sample, select
from multicast.bed import (SERVER, UNLIMITED, Mpingd, Station, Tap, is_stop, network, receive,
                           ssmpingd, udp)
from multicast.packets import (ASM, INFO, ME, OPTION_REQUEST, PADDING, PORT, REPLY_SIZE, SSM,
                               V1_PORT, build, seq, v1_group)


def mping(arguments, status=0):
    return network()[0].run(f"mping -W 60 -i 0.01 {arguments}", status)


def pinged(arguments, count=2):
    """The start note and the replies of a run in which all of them came."""
    events = json_events(mping(f"-j -c {count} {arguments}").stdout, 0)
    eq([(s["received"], s["detail"]["hops"]) for s in select(events, "statistics")],
       [(count, 0)] * 2)
    return select(events, "note", kind="start")[0]["detail"], select(events, "reply")


@cases(4, 6)
def mping_and_mpingd(version):
    Mpingd(UNLIMITED)
    eq(pinged(SERVER[version], 20)[0], {"server": SERVER[version], "port": PORT, "version": 2,
                                        "mode": "ssm", "group": SSM[version], "link": "c0"})
    eq(pinged(f"--asm {SERVER[version]}")[0]["group"], ASM[version])
    eq({reply["bytes"] for reply in pinged(f"-s 60000 {SERVER[version]}")[1]}, {59997})
    contains(mping(f"--info {SERVER[version]}").stdout, f"groups: {SSM[version]}, {ASM[version]}")


@case
def link_is_the_one_toward_the_server_or_the_chosen_one():
    Mpingd(UNLIMITED + "group 232.0.0.0/8\ngroup ff32::8000:0/97\ngroup ff3e::8000:0/97")
    for arguments, link in {
        "203.0.113.1": "c1", "2001:db8:1::1": "c1", "192.0.2.11": "c0", "fe80::1%c0": "c0",
        "-I c0 fe80::1 ff32::/16": "c0", "-I c1 192.0.2.1": "c1", "-I 203.0.113.2 192.0.2.1": "c0",
    }.items():
        eq(pinged(arguments)[0]["link"], link, arguments)


@cases("127.0.0.1", "192.0.2.1", "2001:db8::1")
def server_on_the_same_host(address):
    Mpingd()
    contains(network()[1].run(f"mping -c 1 -W 60 {address}").stdout, "multicast from")


@case
def ipv6_loopback_is_explained():
    Mpingd()
    client = network()[1].daemon("mping -W 600 -c 1 ::1", ready="^unicast from")
    eq(client.stop(), 3)
    contains(client.stderr, "no IPv6 multicast on lo")


@case
def text_and_metrics():
    Mpingd(UNLIMITED)
    text = mping(f"-c 2 {SERVER[4]}").stdout
    for leg in "unicast", "multicast":
        matches(text, rf"^{leg} from 192.0.2.1: hops=0 seq=2 time=[\d.]+ ms$")
    matches(text, r"^multicast: tree setup [\d.]+ ms, first reply seq=1, 0% loss since$")
    matches(text, r"^one-way delay, multicast minus unicast: min/avg/max = [-+]")
    samples = prometheus_samples(mping(f"--prometheus -c 2 {SERVER[4]}").stdout)
    eq(sample(samples, "xecho_probes_received", channel="multicast"), 2)
    eq(sample(samples, "xecho_mping_hops", channel="multicast"), 0)
    eq(sample(samples, "xecho_mping_loss_since_first_ratio"), 0)
    assert sample(samples, "xecho_mping_tree_setup_seconds") > 0


@case
def refusals_are_explained():
    Mpingd(UNLIMITED + "max-size 1000", "--v1")
    contains(mping(f"-s 1001 {SERVER[4]}", 4).stderr, "too large")
    for options in "", "--v1":
        contains(mping(f"{options} {SERVER[4]} 232.9.9.234", 4).stderr, f"it offers {SSM[4]}")


@cases(4, 6)
def ssmping_and_asmping_against_mpingd(version):
    Mpingd("info ours", "--v1")
    client, server = network()[0], SERVER[version]
    runs = [client.daemon(f"ssmping -I c0 -v -s 3000 {server}"),
            client.daemon(f"asmping -I c0 {ASM[version]} {server}")]
    for program in runs:
        for leg in "unicast", "multicast":
            program.wait_output(rf"{leg} from {server}, seq=\d+ dist=0 ")
    contains(runs[0].output, "Server version: ours")


@cases(4, 6)
def mping_against_ssmpingd(version):
    ssmpingd()
    server = SERVER[version]
    start, _ = pinged(f"--v1 {server}")
    eq((start["version"], start["port"], start["group"]), (1, V1_PORT, SSM[version]))
    eq(pinged(f"--v1 --asm {server}")[0]["group"], ASM[version])
    eq({reply["bytes"] for reply in pinged(f"--v1 -s 5000 {server}")[1]}, {5000})
    matches(mping(f"--v1 --info {server}").stdout, r"^server: 0\.9\.1 .*\], protocol version 1$")
    result = mping(f"-c 1 {server}")
    contains(result.stderr, "nothing listens; trying version 1")
    contains(result.stdout, "port 4321, version 1")


@case
def silent_port_falls_back_to_version_1():
    ssmpingd()
    udp(network()[1], SERVER[4], PORT)
    client = network()[0].daemon(f"mping -W 1 {SERVER[4]}", ready="^multicast from")
    eq(client.stop(), 0)
    contains(client.stderr, "port 9903: no answer; trying version 1")


@cases("", "--info")
def version_2_is_found_on_port_4321(options):
    Mpingd(options="-p 4321")
    matches(mping(f"-c 1 {options} {SERVER[4]}").stdout, "(port 4321,|protocol) version 2$")


@case
def flags_for_the_rate_and_the_groups():
    Mpingd("rate 0.01", "--rate 1000 -g 232.7.7.7 --group 239.7.7.7")
    eq(pinged(SERVER[4], 20)[0]["group"], "232.7.7.7")
    contains(mping(f"--info {SERVER[4]}").stdout, "groups: 232.7.7.7, 239.7.7.7\n")
    for flag, wanted in ("--rate 0", "--rate: expected a rate"), ("-g 10.0.0.1", "--group: exp"):
        contains(network()[1].run(f"mpingd --check {flag}", 2).stderr, wanted)


@case
def a_run_gets_its_first_answer_while_another_has_used_up_the_rate():
    Mpingd("rate 0.01")
    other = Station(address="192.0.2.2")
    session = other.session()
    eq(len(other.burst(9, session)), 5)
    pinged(SERVER[4], 1)
    eq(other.burst(9, session), [], "no more without a new Init")


@case
def group_that_ssmpingd_will_not_use_is_explained():
    ssmpingd()
    client = network()[0].daemon(f"mping -W 600 --v1 {SERVER[4]} 232.1.1.1", ready="^unicast")
    eq(client.stop(), 3)
    contains(client.stderr, "end in .234")


@case
def version_1_on_the_wire():
    Mpingd(UNLIMITED + "info ours", "--v1")
    station, tap = Station(port=V1_PORT), Tap(4)
    listener = station.join()
    plain = [ME, seq(1), (10, b"unknown here"), v1_group(SSM[4])]
    eq(station.ask("Q", *plain).data, build("A", *plain))
    eq(receive(listener).data, build("A", *plain))
    options = [ME, seq(1), (OPTION_REQUEST, b""), (REPLY_SIZE, (4096).to_bytes(2, "big"))]
    reply = station.ask("Q", *options)
    eq((reply.options[:-1], reply.types[-1]), ([*options, (INFO, b"ours")], PADDING))
    eq((len(reply.data), any(reply.options[-1][1])), (4096, False))
    eq(receive(listener).data, reply.data)
    tap.packets()
    is_stop(station.ask("Q", ME, seq(1), (REPLY_SIZE, (4097).to_bytes(2, "big"))))
    is_stop(Station().ask("Q", *plain))
    eq(tap.groups(), [])
    # omping speaks version 2 on this port.
    eq(station.echo(station.session()).kind, "A")
    wait_for(tap.groups, "the multicast reply")


if __name__ == "__main__":
    main()
