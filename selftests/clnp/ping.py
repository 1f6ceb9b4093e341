# SPDX-License-Identifier: GPL-2.0
"""ping8473, across the topology of line.py and against the scripted peer of bed.py."""

import signal

from clnp import packets
from clnp.bed import A, A_MAC, FAR, HOST, NET, System, bed, connect
from clnp.line import EAST, R1, R2, WEST, Line
from clnp.packets import DT, ERP, PRIORITY, QOS, clnp, nsap
from lib import case, cases, contains, defer, eq, fixture, main, matches, tmpdir
from lib.clientcheck import json_events, select

QUICK = "-W 60 -i 0"
NOWHERE = "49.0002.0000.0000.0099.00"


@fixture
def line():
    return Line().start()


def text(arguments, status=0):
    return line().west.ns.run(f"ping8473 --hosts {line().hosts} {QUICK} {arguments}", status).stdout


def events(arguments, status=0):
    return json_events(text(f"-j {arguments}", status), status)


def details(found, event):
    return [e["detail"] for e in select(found, event)]


@case
def across_two_routers():
    output = text("-c 2 EAST")
    matches(output, rf"^pinging {EAST} \(east\) with 56 bytes of data$")
    matches(output, rf"^reply from {EAST} \(east\): 56 bytes echoed, 2 hops seq=2 time=[\d.]+ ms$")
    contains(output, "2 sent, 2 received, 0% loss")


@cases(0, 60000, 64258)
def size(octets):
    before = line().r1.status()["segmented"]
    contains(text(f"-c 1 -R -s {octets} east"), f"{octets} bytes echoed")
    eq(line().r1.status()["segmented"] > before, octets > 0, "r1 has split segments again")


@case
def by_selector():
    found = events(f"-c 1 --selector {EAST.upper().replace('.', '')}")
    eq(details(found, "reply"),
       [{"nsap": EAST[:-2] + "1e", "name": "east", "hops": 2, "lifetime": 62}])


@case
def record_route_shows_both_directions():
    output = text("-c 2 -R east")
    eq(output.count(f"  out:  {R1} (r1)\n        {R2} (r2)\n"
                    f"  back: {R2} (r2)\n        {R1} (r1)\n"), 1, output)
    detail, = details(events("-c 1 -R --complete-route r1,r2 east"), "reply")
    eq((detail["route_out"], detail["route_back"]),
       ({"routers": [R1, R2], "full": False}, {"routers": [R2, R1], "full": False}))


@case
def a_record_that_fills_up():
    detail, = details(events(f"-c 1 -R --source-route {'r1,' * 16}r2 east"), "reply")
    eq(detail["route_out"], {"routers": [R1], "full": True})


@cases(unreachable=(NOWHERE, R2, "destination unreachable (reason 0x80, at octet 10)"),
       lifetime=("-t 1 -s 20000 east", R1, "lifetime expired in transit (reason 0xa0"),
       no_segmentation=("--no-segmentation -s 600 east", R1, "segmentation needed but not"),
       complete_route=("--complete-route r1 east", R1, "source route not acceptable"))
def error_reports_in_words(example):
    arguments, reporter, words = example
    output = text(f"-n -c 1 {arguments}", 4)
    eq(output.count(f"error from {reporter}: {words}"), 1, output)


@case
def trace():
    output = text("--trace east")
    contains(output, f"reply from {R2} (r2): hop 2, lifetime expired in transit seq=4")
    matches(output, "".join(rf"\n  {hop}  {net} \({name}\)(  [\d.]+ ms){{3}}" for hop, net, name in
                            ((1, R1, "r1"), (2, R2, "r2"), (3, EAST, "east"))) + r"\n\Z")


@cases(too_short=("-t 2 east", 1, [0xA0, 0xA0]), unreachable=(NOWHERE, 4, [0xA0, 0xA0, 0x80]),
       tried_twice=("--no-segmentation -s 600 east", 4, [0xA0, 0x05, 0x05]))
def trace_that_does_not_arrive(example):
    arguments, status, reasons = example
    summary = events(f"--trace -c 1 {arguments}", status)[-1]["detail"]
    eq((summary["reached"], [hop["reason"] for hop in summary["path"]]), (False, reasons))


@case
def many_at_once():
    sizes = [10, 11, 3000, 3001]
    runs = [line().west.ns.daemon(f"ping8473 -q -c 20 {QUICK} -s {size} {EAST}") for size in sizes]
    for run in runs:
        eq(run.wait(), 0)
        matches(run.stdout, "^20 sent, 20 received, 0% loss$")


@case
def this_host_itself():
    contains(text("-c 1 -s 60000 west"), f"reply from {WEST} (west): 60000 bytes echoed, 0 hops")


@case
def two_hosts_need_only_a_net_each():
    left, right = System("left"), System("right")
    connect(left.ns, "eth0", right.ns, "eth0")
    right.apply(f"link eth0 clnp on\nclnp net {EAST}\nallow clnp from any")
    left.apply(f"link eth0 clnp on\nclnp net {WEST}")
    contains(left.ns.run(f"ping8473 -c 2 {QUICK} {EAST}").stdout, "2 sent, 2 received")
    eq([net for net, *_ in left.neighbors()], [nsap(EAST)])


def scripted(arguments):
    b = bed(HOST + f"clnp net {FAR}\nclnp route default via {A_MAC} dev eth0")
    return b, b.ns.daemon(f"ping8473 {QUICK} {arguments} {A}")


@case
def options_reach_the_wire():
    b, ping = scripted(f"-c 1 -s 5 -p abcd -t 9 -Q 16 --priority 3 -S {FAR} --selector")
    request = b.a.receive().pdu
    eq((request.kind, request.lifetime, request.source, request.destination, request.data),
       (DT, 9, nsap(FAR, 31), nsap(A, 30), b"\xab\xcd\xab\xcd\xab"))
    eq(request.options, {QOS: b"\xd0", PRIORITY: b"\3"})
    b.a.send(clnp(request.destination, request.source, request.raw, DT))
    eq(ping.wait(), 0)


@case
def wrong_data_duplicates_and_a_router_that_copies_no_options():
    b, ping = scripted("-c 4 -i 0.001 -R -s 4")
    first, second, third, last = (b.a.receive().payload for _ in range(4))
    b.a.send(*(clnp(A, NET, data, ERP) for data in
               (first, first, second[:-1], third[:-1] + b"\xff")), packets.report(A, last, 0x55))
    eq(ping.wait(), 4)
    for words in ("(duplicate)", "back: not recorded", "wrong data: 3 bytes for 4",
                  "wrong data at offset 3: 0xff for 0x03", "an unknown reason (reason 0x55)",
                  "4 sent, 1 received, 75% loss, 1 duplicate, 3 errors"):
        contains(ping.stdout, words)


@cases(reports=(A, [(1, A)]), silent=(None, [(1, A)]), router=(FAR, [(1, FAR), (2, A)]))
def a_destination_that_counts_the_lifetime_down_is_listed_once(example):
    reporter, path = example
    b, ping = scripted("-j --trace -c 1" + " -W 2" * (not reporter))
    first = b.a.receive().payload
    if reporter:
        b.a.send(packets.report(reporter, first, 0xA0))
    b.a.send(clnp(A, NET, b.a.receive().payload, ERP))
    eq(ping.wait(), 0)
    summary = json_events(ping.stdout, validate=False)[-1]["detail"]
    eq([(hop["hop"], hop["nsap"]) for hop in summary["path"]], path)
    assert "reason" not in summary["path"][-1]


@case
def silence():
    b, ping = scripted("--trace -c 2 -t 1 -W 0.01")
    eq(ping.wait(), 1)
    matches(ping.stdout, r"^  1  \*  \*$")
    contains(ping.stderr, "allow clnp")


@case
def interrupted():
    b, ping = scripted("-i 100")
    b.a.receive()
    eq(ping.stop(signal.SIGINT), 1)
    contains(ping.stdout, "1 sent, 0 received")


@cases(policy=("", "xechoctl link LINK clnp on"),
       link=("link lo clnp on", "no link of this domain"),
       net=("link eth0 clnp on", "xechoctl clnp net NET"),
       route=(HOST + "clnp forwarding on", "xechoctl clnp route"),
       next_hop=(HOST + f"clnp route default via {FAR} dev eth0", "xechoctl clnp neighbor"))
def it_says_what_is_missing(example):
    contains(bed(example[0]).ns.run(f"ping8473 {A}", 2).stderr, example[1])


@cases("eth1", "lo")
def a_link_without_clnp_is_not_swapped_for_another(link):
    b = bed(HOST + f"link eth1 clnp off\nclnp neighbor {A} lladdr {A_MAC} dev eth0")
    contains(b.ns.run(f"ping8473 -c 1 -W 0.01 -I {link} {A}", 2).stderr, "has CLNP off")
    eq(b.settle(), [])


@case
def an_ordinary_user():
    ns = line().west.ns
    contains(ns.run(f"ping8473 {EAST}", 2, user=65534).stderr, "ping_group_range")
    ns.sysctl("net.ipv4.ping_group_range", "65534 65534")
    defer(ns.sysctl, "net.ipv4.ping_group_range", "1 0")
    ns.run(f"ping8473 -c 1 {QUICK} {EAST}", user=65534)


@case
def a_hosts_file_as_windows_saves_it():
    path = tmpdir() / "hosts"
    path.write_text(f"# Ours\r\n\t{EAST.upper()}\u00a0first CAFE # the second\r\n{R1} cafe",
                    "utf-16")
    contains(text(f"--hosts {path} -c 1 cafe"), f"reply from {EAST} (first)")


@case
def json_of_a_trace_with_a_recorded_route_fits_the_schema():
    assert select(events("--trace -c 1 -R east"), "reply")


main()
