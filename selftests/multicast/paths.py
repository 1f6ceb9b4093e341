# SPDX-License-Identifier: GPL-2.0
"""mping and mpingd on paths that are healthy but unusual, and the causes named on broken ones.

    client  c0 192.0.2.2   2001:db8::2   ---- s0 192.0.2.1   2001:db8::1     server, also at
            c1 203.0.113.2 2001:db8:1::2 ---- s1 203.0.113.1 2001:db8:1::1   198.51.100.1

Several scenes wait seconds for a tree. So each has a network of its own and is a generator:
all run up to their yield at once, and each case then lets its scene go on.
"""

import itertools
import signal
import socket
import threading
import time

from lib import Netns, case, cases, contains, defer, eq, fixture, main, tmpdir, veth, wait_for
from lib.clientcheck import json_events, select
from multicast.bed import receive, udp, waiting
from multicast.packets import CLIENT_ID, PORT, SEQ, SSM, V2, build, group, seq

FAR = "198.51.100.1"
# For nft: where the replies to mping have their Sequence Number.
NUMBER = "@th,240,32"
_numbers = itertools.count()


class Net:
    def __init__(self, config=""):
        number = next(_numbers)
        self.client, self.server = Netns(f"client{number}"), Netns(f"server{number}")
        for side in self.client, self.server:
            for link in "all", "default":
                side.sysctl(f"net.ipv4.conf.{link}.rp_filter", 0)
        # If both ends of a pair have one index, the kernel takes a second to see its carrier.
        self.server.ip("link add unused0 type veth peer name unused1")
        self.connect(0)
        self.connect(1)
        self.server.ip(f"address add {FAR}/32 dev lo")
        self.config = tmpdir() / "conf"
        self.config.write_text("rate 1000\nresponse-rate 1000\n" + config)
        self.serve()

    def connect(self, number):
        v4, v6 = [("192.0.2", "2001:db8:"), ("203.0.113", "2001:db8:1:")][number]
        veth(self.client, f"c{number}", self.server, f"s{number}",
             *(f"{v4}.{host}/24 {v6}:{host}/64" for host in (2, 1)))

    def serve(self):
        self.mpingd = self.server.daemon(f"mpingd -f {self.config}", ready="ready")

    def on_leaving(self, rule, kind="filter"):
        """An nft rule for the IPv4 multicast that the server sends."""
        self.server.run(["nft", f"add table ip t; add chain ip t {kind} {{ type {kind} hook "
                         f"postrouting priority 100; }}; add rule ip t {kind} ip daddr "
                         f"224.0.0.0/4 ip protocol udp {rule}"])

    def detour(self):
        """Make multicast leave by s1, whichever link the server chose."""
        self.on_leaving("oif s0 dup to ip daddr device s1 drop")

    def mping(self, arguments):
        return self.client.daemon(f"mping -j {arguments}")

    def named(self, hosts, arguments):
        path = tmpdir() / "hosts"
        path.write_text(hosts)
        return self.client.daemon(["unshare", "-m", "sh", "-c",
                                   f"mount --bind {path} /etc/hosts; exec mping -j {arguments}"])


def finish(mping, status):
    """Return the unicast and the multicast statistics, and the likely cause."""
    eq(mping.wait(), status)
    events = json_events(mping.stdout, status)
    return *select(events, "statistics"), events[-1].get("detail", {}).get("likely_cause")


def is_healthy(mping, count=1):
    *legs, cause = finish(mping, 0)
    eq([(leg["sent"], leg["received"], leg["duplicates"]) for leg in legs], [(count, count, 0)] * 2)
    eq(cause, None)


def await_more(mping, channel="multicast"):
    pattern = f'"event":"reply"[^\n]*"channel":"{channel}"'
    mping.wait_output(pattern, mping.stdout.count(f'"channel":"{channel}"') + 2)


def ends_well(mping):
    await_more(mping)
    mping.signal(signal.SIGINT)
    eq(finish(mping, 0)[2], None)


def nat_rewrites_the_source_of_ssm():
    net = Net()
    net.on_leaving("snat to 192.0.2.9:5555", "nat")
    mping = net.mping("-c 1 192.0.2.1")
    yield
    is_healthy(mping)
    contains(mping.stderr, "multicast comes from 192.0.2.9:5555, not from 192.0.2.1:9903: NAT")


def multicast_arrives_on_a_link_that_no_route_names():
    net = Net()
    net.detour()
    mping, confined = net.mping("-c 1 192.0.2.1"), net.mping("-c 1 --asm -I c0 192.0.2.1")
    yield
    is_healthy(mping)
    contains(mping.stderr, "multicast arrives on c1")
    eq(finish(confined, 3)[2], "link")


def the_filter_drops_multicast_on_the_other_link():
    net = Net()
    net.detour()
    net.client.sysctl("net.ipv4.conf.all.rp_filter", 1)
    mping = net.mping("-c 1 192.0.2.1")
    yield
    eq(finish(mping, 3)[2], "rp-filter")


def a_filter_that_drops_nothing_and_the_size_are_not_blamed():
    net = Net()
    net.on_leaving("drop")
    net.client.sysctl("net.ipv4.conf.all.rp_filter", 1)
    mping = net.mping("-c 1 -s 3000 192.0.2.1")
    yield
    eq(finish(mping, 3)[2], "link")
    assert "longer run" not in mping.stderr


def the_size_is_blamed_if_small_replies_arrive():
    net = Net()
    net.on_leaving("ip length gt 900 drop")
    mping = net.mping("-c 1 -s 1000 192.0.2.1")
    yield
    eq(finish(mping, 3)[2], "size")


def a_tree_that_comes_up_late_is_no_fault():
    net = Net()
    net.on_leaving("drop")
    runs = [net.mping(f"{options} 192.0.2.1") for options in (
        "-c 1 -W 0.5", "-c 3 -i 0.01 -W 0.1 --max-loss 0", "-v -i 0.1 -W 0.1 --watch")]
    for mping in runs:
        mping.wait_output('"channel":"unicast"')
    runs[2].wait_output('"channel":"unicast"', 4)
    net.server.run("nft flush ruleset")
    yield
    is_healthy(runs[0])
    finish(runs[1], 0)
    runs[2].wait_output("multicast arrives")
    assert "unicast only" not in runs[2].stdout


def a_deadline_that_leaves_a_tree_no_time_is_named():
    net = Net()
    net.on_leaving("drop")
    # The replies then seem to have crossed routers.
    net.server.run("nft add rule ip t filter ip ttl set 60")
    mping = net.mping("-w 4 192.0.2.1")
    yield
    eq(finish(mping, 3)[2], "too-short")


def a_session_expires_between_two_probes():
    mping = Net("session-timeout 1s").mping("-c 2 -i 1.5 -W 60 192.0.2.1")
    yield
    is_healthy(mping, 2)


def a_path_is_slower_than_the_default_timeout():
    net = Net()
    sock = udp(net.server, "192.0.2.1", 7000)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"s0")

    def answer_late():
        init = receive(sock)
        time.sleep(2.2)
        sock.sendto(build("S", V2, init.one(CLIENT_ID), group(SSM[4])), init.source)
        while (request := receive(sock)).kind != "Q":
            pass
        time.sleep(2.2)
        for to in init.source[0], SSM[4]:
            sock.sendto(build("A", *request.options), (to, init.source[1]))

    threading.Thread(target=answer_late, daemon=True).start()
    mping = net.mping("-c 1 -p 7000 192.0.2.1")
    yield
    is_healthy(mping)


def missing_last_replies_are_told_from_an_outage():
    net = Net("group 232.0.0.0/24")
    net.on_leaving(f"ip daddr 232.0.0.1 {NUMBER} != 1-3 drop")
    net.on_leaving(f"ip daddr 232.0.0.2 {NUMBER} 4-5 drop")
    stopped = [net.mping(f"{options} 192.0.2.1 232.0.0.1")
               for options in ("-c 4 -i 0.1", "-c 5 -i 0.1", "-w 5 -i 0.3 -W 60")]
    lossy = net.mping("-c 5 -i 0.1 192.0.2.1 232.0.0.2")
    yield
    for mping in stopped:
        eq(finish(mping, 3)[2], "stopped")
        contains(mping.stderr, "multicast stopped after seq=3 ")
    _, multicast, cause = finish(lossy, 0)
    eq((multicast["sent"], multicast["received"], cause, lossy.stderr), (5, 3, None, ""))


def a_late_tree_is_awaited_though_the_last_request_is_lost():
    net = Net()
    net.on_leaving("drop")
    net.server.run(["nft", "add table ip lossy; add chain ip lossy in { type filter hook input "
                    f"priority 0; }}; add rule ip lossy in udp dport {PORT} {NUMBER} 2 drop"])
    mping = net.mping("-c 2 -i 0.3 -W 0.1 192.0.2.1")
    mping.wait_output('"event":"timeout".*"seq":2')
    net.server.run("nft flush ruleset")
    yield
    finish(mping, 0)


def the_size_is_not_blamed_for_a_tree_that_has_just_formed():
    net = Net()
    sock = udp(net.server, "192.0.2.1", 7000)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"s0")
    mping = net.mping("-c 1 -s 1000 --no-init -p 7000 192.0.2.1")

    def answer(request, to):
        sock.sendto(build("A", *request.options), (to, request.source[1]))

    def play():
        while (request := receive(sock)).one(SEQ) != seq(0):
            answer(request, request.source[0])
        answer(request, SSM[4])
        receive(sock)
        mping.signal(signal.SIGINT)

    threading.Thread(target=play, daemon=True).start()
    yield
    eq(finish(mping, 3)[2], "too-short")
    contains(mping.stderr, "before a large one could follow")


def a_run_waits_its_turn_for_a_session():
    net = Net("response-rate 0.25 burst 1")
    runs = [net.mping("-c 1 192.0.2.1") for _ in range(2)]
    yield
    for mping in runs:
        is_healthy(mping)


SCENES = {scene.__name__: scene for scene in (
    the_filter_drops_multicast_on_the_other_link, the_size_is_blamed_if_small_replies_arrive,
    a_filter_that_drops_nothing_and_the_size_are_not_blamed,
    a_path_is_slower_than_the_default_timeout, a_deadline_that_leaves_a_tree_no_time_is_named,
    multicast_arrives_on_a_link_that_no_route_names, nat_rewrites_the_source_of_ssm,
    missing_last_replies_are_told_from_an_outage, a_run_waits_its_turn_for_a_session,
    the_size_is_not_blamed_for_a_tree_that_has_just_formed,
    a_late_tree_is_awaited_though_the_last_request_is_lost,
    a_tree_that_comes_up_late_is_no_fault, a_session_expires_between_two_probes)}


@fixture
def under_way():
    scenes = {name: scene() for name, scene in SCENES.items()}
    for scene in scenes.values():
        next(scene)
    return scenes


@fixture
def shared():
    under_way()
    net = Net()
    net.client.ip(f"""route add {FAR} via 192.0.2.1
                      route add {FAR} via 203.0.113.1 table 7
                      route add 2001:db8::1 via 2001:db8:1::1 table 7
                      rule add fwmark 7 table 7
                      rule add from 203.0.113.2 table 7
                      rule add tos 0x10 table 7""")
    net.client.ip("rule add fwmark 7 table 7", "-6")
    return net


@cases(main=(FAR, "c0"), mark=(f"-m 7 {FAR}", "c1"), source=(f"-I 203.0.113.2 {FAR}", "c1"),
       tos=(f"-Q 0x10 {FAR}", "c1"), ipv6=("-m 7 2001:db8::1", "c1"))
def the_join_follows_the_routing_rules(given):
    mping = shared().mping(f"-c 1 -W 60 {given[0]}")
    is_healthy(mping)
    contains(mping.stdout, f'"link":"{given[1]}"')


@case
def every_address_of_a_name_is_tried():
    # These have no route, no host and no server; only the last one answers.
    net = shared()
    net.client.ip("address add 192.0.2.3/32 dev lo")
    hosts = "".join(f"{address} server\n" for address in (
        "2001:db8:9::1", "2001:db8::99", "192.0.2.3", "203.0.113.1"))
    for options in "", "--no-init":
        mping = net.named(hosts, f"-c 1 -W 60 {options} server")
        is_healthy(mping)
        contains(mping.stdout, '"server":"203.0.113.1"')


@fixture
def changing():
    return Net()


def joined_links(net):
    return {line.split()[1] for line in net.client.run("cat /proc/net/mcfilter").stdout
            .splitlines()[1:]}


@cases(ecmp=("nexthop via 192.0.2.1 nexthop via 203.0.113.1", {"c0", "c1"}),
       ipv6_next_hop=("via inet6 2001:db8:1::1", {"c0", "c1"}))
def each_link_that_may_bring_multicast_is_joined(given):
    """With the IPv6 next hop, requests leave by c1 and unicast comes back by c0."""
    net = changing()
    net.client.ip(f"route replace {FAR} src 192.0.2.2 {given[0]}")
    mping = net.mping(f"-i 0.02 -W 60 {FAR}")
    await_more(mping)
    eq(joined_links(net), given[1])
    ends_well(mping)


@case
def a_route_to_the_group_is_joined_too():
    net = changing()
    net.client.ip("route add 232.0.0.0/8 dev c1")
    mping = net.mping("-i 0.02 -W 60 192.0.2.1")
    await_more(mping)
    eq(joined_links(net), {"c0", "c1"})
    net.client.ip("route delete 232.0.0.0/8")
    ends_well(mping)


@case
def the_named_link_is_made_anew():
    net = changing()
    mping = net.mping("-i 0.02 -W 60 -I c1 203.0.113.1")
    await_more(mping)
    net.client.ip("link delete c1")
    net.connect(1)
    ends_well(mping)


@case
def the_filter_is_named_when_it_drops_every_answer():
    net = changing()
    net.client.ip(f"route replace {FAR} via 192.0.2.1\nroute add {FAR} via 203.0.113.1 metric 9")
    net.client.sysctl("net.ipv4.conf.c1.rp_filter", 1)
    mping = net.mping(f"-c 1 -W 0.05 -I c1 {FAR}")
    finish(mping, 1)
    contains(mping.stderr, "reverse-path filter (rp_filter) drops what the server sends to c1")


@fixture
def lopsided():
    """With mark 7, requests leave by c1, but from c0's address. So unicast returns by c0."""
    net = Net()
    net.client.ip(f"""route add {FAR} via 192.0.2.1
                      route add default via 203.0.113.1 src 192.0.2.2 table 7
                      rule add fwmark 7 table 7""")
    net.client.sysctl("net.ipv4.conf.c1.rp_filter", 1)
    # The filter would refuse ARP requests from the server's other addresses.
    net.server.sysctl("net.ipv4.conf.all.arp_announce", 2)
    return net


@cases(ours=(0, "rp-filter"), others=(200, "link"))
def the_filter_is_blamed_only_for_as_many_drops_as_replies(given):
    net, (strays, cause) = lopsided(), given
    net.on_leaving("drop" if strays else "oif s0 drop")
    defer(net.server.run, "nft flush ruleset")
    mping = net.mping(f"-i 0.2 -W 60 -m 7 {FAR}")
    await_more(mping, "unicast")
    sock = udp(net.server, FAR)
    for _ in range(strays):
        sock.sendto(b"", ("203.0.113.2", 9))
    mping.signal(signal.SIGINT)
    eq(finish(mping, 3)[2], cause)
    contains(mping.stderr, "rp_filter")


@cases("192.0.2.1", FAR)
def multicast_gets_through_though_not_on_the_link_of_the_request(server):
    is_healthy(lopsided().mping(f"-c 1 -W 60 -m 7 {server}"))


@fixture
def multihomed():
    """Requests reach the server on s0. It has more addresses on lo, s2 and s3."""
    net = Net()
    veth(net.client, "c2", net.server, "s2", "", "10.2.0.1/24 2001:db8:2::1/64")
    veth(net.client, "c3", net.server, "s3", "", "192.0.2.3/32 2001:db8::3/128")
    net.server.ip("""address add 2001:db8:f::1/128 dev lo
                     route add 10.8.0.0/16 via 192.0.2.2
                     route add 2001:db8:8::/48 via 2001:db8::2
                     route add 10.9.0.0/16 nexthop via 192.0.2.2 nexthop via 203.0.113.2
                     route add 2001:db8:9::/48 nexthop via 2001:db8::2 nexthop via 2001:db8:1::2""")
    net.client.ip("""route add default via 192.0.2.1
                     route add default via 2001:db8::1
                     route add 192.0.2.3 via 192.0.2.1
                     route add 2001:db8::3 via 2001:db8::1
                     route add local 10.8.0.0/15 dev lo
                     route add local 2001:db8:8::/47 dev lo""")
    for side in net.client, net.server:
        wait_for(lambda: "tentative" not in side.ip("address"), "IPv6 addresses")
    return net


@cases(4, 6)
def the_links_that_get_a_multicast_reply(version):
    net, taps = multihomed(), {}
    for number in range(4):
        taps[number] = net.client.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
        taps[number].bind((f"c{number}", 0x0800 if version == 4 else 0x86dd))
    to = socket.inet_pton(socket.AF_INET if version == 4 else socket.AF_INET6, SSM[version])
    for what, (v4, v6, links) in {
        "the usual case": (("10.9.0.1", "192.0.2.1"), ("2001:db8:9::1", "2001:db8::1"), [0]),
        "another link's": (("10.8.0.1", "10.2.0.1"), ("2001:db8:8::1", "2001:db8:2::1"), [0, 2]),
        "for a neighbour": (("192.0.2.2", "10.2.0.1"), ("2001:db8::2", "2001:db8:2::1"), [0]),
        "in one subnet": (("10.8.0.1", "192.0.2.3"), ("2001:db8:8::1", "2001:db8::3"), [0]),
        "lo's, one uplink": (("10.8.0.1", FAR), ("2001:db8:8::1", "2001:db8:f::1"), [0]),
        "lo's, two uplinks": (("10.9.0.1", FAR), ("2001:db8:9::1", "2001:db8:f::1"), [0, 1]),
    }.items():
        client, server = v4 if version == 4 else v6
        sock = udp(net.client, client)
        # The answer to the Init shows that the server is through with the request.
        for request in build("Q", V2, seq(1), group(SSM[version])), build("I", V2):
            sock.sendto(request, (server, PORT))
            receive(sock)
        eq([number for number, tap in taps.items()
            for packet in waiting(tap, lambda tap: tap.recv(2000))
            if packet[16:20] == to or packet[24:40] == to], links, what)
    assert "cannot send" not in net.mpingd.output


@case
def mpingd_logs_a_lasting_failure_to_send_once():
    net = lopsided()
    net.on_leaving("drop")
    defer(net.server.run, "nft flush ruleset")
    mping = net.mping("-i 0.02 -W 60 192.0.2.1")
    mping.wait_output('"channel":"unicast"', 5)
    net.mpingd.wait_output("cannot send")
    eq(net.mpingd.output.count(f"cannot send to {SSM[4]}: Operation not permitted"), 1)


@case
def the_route_moves_and_the_server_restarts():
    net = Net()
    net.client.ip(f"route replace {FAR} via 192.0.2.1")
    mping = net.mping(f"-i 0.02 -W 60 {FAR}")
    await_more(mping)
    net.client.ip(f"route replace {FAR} via 203.0.113.1")
    wait_for(lambda: "c1" in joined_links(net), "a join on the new link")
    await_more(mping)
    net.mpingd.stop()
    net.serve()
    ends_well(mping)


@cases(*SCENES)
def scene(name):
    eq(list(under_way()[name]), [])


main()
