# SPDX-License-Identifier: GPL-2.0
"""Each table past its limit, the netlink family's rules, and ends of life. See bed.py."""

import errno
import os
import resource
import socket
from contextlib import contextmanager

from clnp import packets
from clnp.bed import A, A_MAC, B, B_MAC, FAR, HOST, MAC0, NET, Bed, Peer, System, bed
from clnp.packets import (ALL_IS, DT, ERP, MS, REASON, REPORT, SP, clnp, esh, ish, join, nsap,
                          parse, unsummed)
from lib import (Daemon, case, cases, contains, defer, eq, genl, main, modprobe, program, raises,
                 run, wait_for)

TWO_DOMAINS = HOST + f"link eth1 domain red\nclnp net {NET} dev eth1"
NOBODY = 65534


def hosts(count):
    """Hellos for so many NETs."""
    nets = [b"\x47" + i.to_bytes(2, "big") + b"\0" for i in range(count)]
    return [esh(*nets[at:at + 48]) for at in range(0, count, 48)]


def unfinished(unit, destination=NET):
    return clnp(A, destination, bytes(8), flags=SP | MS | REPORT, whole=65000, unit=unit,
                lifetime=255)


@case
def a_flood_of_hosts_pushes_out_only_its_own_links():
    b = bed(fresh=True)
    b.b.send(esh(B))
    b.exchange(ish(A), *hosts(9600), esh(FAR))
    status = b.status()
    eq((status["neighbors"], status["neighbors-evicted"]), (4096 + 1, 9602 - 4096))
    known = b.neighbors()
    eq(len(known), 4097, "a dump of many messages")
    assert known >= {(nsap(A), "eth0", A_MAC, "intermediate-system"),
                     (nsap(B), "eth1", B_MAC, "end-system"),
                     (nsap(FAR), "eth0", A_MAC, "end-system")}


@case
def routers_have_a_limit_of_their_own():
    b = bed(fresh=True)
    hello = unsummed(ish("47.0000.00"))
    b.exchange(esh(A), *(hello[:11] + i.to_bytes(2, "big") + b"\0" for i in range(1100)))
    eq(b.status()["neighbors"], 1024 + 1)


@case
def one_domain_cannot_fill_anothers_tables():
    b = bed(TWO_DOMAINS, fresh=True)
    request = clnp(B, NET, bytes(16))
    first, second = parse(request).pieces(8)
    b.b.send(*hosts(4096), first)
    b.exchange(*hosts(4800), *map(unfinished, range(160)))
    status = b.status()
    eq((status["neighbors"], status["neighbors-evicted"]), (2 * 4096, 4800 - 4096))
    assert 900_000 < status["reassembly-bytes"] <= (1 << 20) + 8192
    eq(status["reassembly-evicted"], 160 - 15)
    b.b.send(second)
    eq(b.b.receive().pdu.data, request)
    # Nor do abandoned PDUs keep a new one out of their own domain.
    request = clnp(A, NET, bytes(60000), unit=999)
    eq(join([frame.pdu for frame in b.exchange(*parse(request).pieces(1456))]), request)


@case
def domains_are_limited():
    modprobe("dummy")
    system = System("many")
    system.ns.ip("".join(f"link add d{i} group 7 up type dummy\n" for i in range(257)))
    system.apply("".join(f"link d{i} clnp on domain x{i}\n" for i in range(257)))
    eq(system.status()["links"], 256)
    system.ns.ip("link set d0 down")
    eq(system.status()["links"], 256, "the one left out takes the free place")
    contains(system.ns.ip("maddress show dev d256"), ALL_IS)
    system.apply("")


@case
def a_query_goes_out_on_16_links_at_most():
    modprobe("dummy")
    system = System("wide")
    system.ns.ip("".join(f"link add eth{i} up type dummy\n" for i in range(17)))
    system.apply(HOST)
    with raises(genl.Error, errno.ENETUNREACH):
        system.family.do("send", destination=nsap(A))
    system.ns.ip("link set eth0 down")
    system.family.do("send", destination=nsap(A))


@case
def unprivileged_namespaces_share_one_budget():
    modprobe("macvlan")
    b = bed(HOST, fresh=True)
    owner = Daemon(["unshare", "-Urn", "sh", "-c", "echo ready; exec sleep 9999"], ready="ready")
    inside = ["nsenter", "-t", owner.pid, "-n"]
    b.peers.ip(f"link add pu up type veth peer name pu address {MAC0} netns {owner.pid}")
    defer(b.peers.ip, "link del pu")
    macs = [f"02:00:00:00:02:{i:02x}" for i in range(34)]
    links = [f"link add link pu m{i} address {mac} up type macvlan" for i, mac in enumerate(macs)]
    run([*inside, "ip", "-batch", "-"], input="\n".join(["link set pu up", *links, ""]))
    run([*inside, program("xechoctl"), "apply", "-"],
        input="allow clnp from any\n" + "".join(
            f"link m{i} clnp on domain x{i}\nclnp net {NET} dev m{i}\n" for i in range(len(macs))))
    wait_for(lambda: b.peers.operational("pu"))
    peer = Peer(b.peers, "pu", A_MAC, MAC0)
    pdus = [unfinished(unit) for unit in range(15)]
    for mac in macs:
        peer.send(*pdus, to=mac)
    report = peer.receive()
    eq((report.raw[6:12].hex(":"), report.pdu.options[REASON][0]), (macs[-1], 0x03))
    b.exchange(unfinished(0))
    assert b.status()["reassembly-bytes"], "a privileged namespace is not held to it"


def answered(b, family, **attributes):
    """Send a request; return it as it left, and a reply to it."""
    family.do("send", destination=nsap(A), ifindex=b.ns.ifindex("eth0"), **attributes)
    request = b.a.receive().payload
    return request, clnp(A, NET, request, ERP)


@case
def answers_go_only_to_the_socket_that_asked():
    b = bed(fresh=True)
    one, two = genl.Family("xecho_clnp", b.ns), genl.Family("xecho_clnp", b.ns)
    _, reply = answered(b, one, cookie=1, data=b"one")
    request, _ = answered(b, two, cookie=2, no_segmentation=True)
    number = parse(reply).data[31:33]
    strays = [clnp(B, NET, parse(reply).data, ERP), clnp(A, nsap(NET, 31), parse(reply).data, DT),
              clnp(A, NET, clnp(NET, B, unit=int.from_bytes(number, "big")), ERP),
              clnp(A, NET, clnp(NET, A, flags=0), ERP), clnp(A, NET, b"\x81", ERP)]
    b.exchange(*strays, packets.report(FAR, request, 0xB0), reply)
    kind, event = one.event()
    assert 0 < event.pop("round-trip") < event.pop("time")
    eq((kind, event), ("reply-ntf", {
        "cookie": 1, "source": nsap(A), "destination": nsap(NET), "data": b"one", "lifetime": 64,
        "request-lifetime": 64, "length": len(reply), "ifindex": b.ns.ifindex("eth0")}))
    kind, event = two.event()
    eq((kind, event["cookie"], event["source"], event["reason"]),
       ("report-ntf", 2, nsap(FAR), 0xB0))
    status = b.status()
    eq((status["answers-delivered"], status["answers-unclaimed"]), (2, len(strays)))
    one.close()
    b.exchange(reply)
    eq((b.status()["answers-delivered"], b.status()["clients"]), (2, 1))


@case
def a_reused_port_gets_only_its_own_answers():
    b = bed(fresh=True)
    old = genl.Family("xecho_clnp", b.ns)
    _, stale = answered(b, old, cookie=1)
    port = old.socket.getsockname()
    old.close()
    with b.ns:
        old.socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, genl.NETLINK_GENERIC)
    old.socket.settimeout(b.family.socket.gettimeout())
    old.socket.bind(port)
    b.exchange(stale, answered(b, old, cookie=2)[1])
    eq((old.event()[1]["cookie"], b.status()["answers-delivered"]), (2, 1))


@case
def segments_of_an_answer_are_kept_only_if_one_is_awaited():
    def half(source):
        return clnp(source, NET, bytes(8), ERP, flags=SP | MS, whole=16, lifetime=255)

    b = bed(TWO_DOMAINS, fresh=True)
    b.exchange(half(A))
    eq(b.status()["reassembly-bytes"], 0)
    one, two = genl.Family("xecho_clnp", b.ns), genl.Family("xecho_clnp", b.ns)
    answered(b, one)
    answered(b, two)
    b.b.send(half(A))
    b.settle()
    eq(b.status()["reassembly-bytes"], 0, "from that system in another domain")
    b.exchange(*(half(b"\x47" + i.to_bytes(2, "big") + b"\0") for i in range(512)))
    eq(b.status()["reassembly-bytes"], 0, "from other systems")
    one.close()
    b.exchange(half(A))
    kept = b.status()["reassembly-bytes"]
    assert kept
    two.close()
    b.exchange(half(nsap(A, 1)))
    eq(b.status()["reassembly-bytes"], kept, "once nobody waits")


@case
def a_socket_remembers_its_last_1024_requests():
    b = bed()
    family = genl.Family("xecho_clnp", b.ns)
    replies = [answered(b, family, cookie=cookie)[1] for cookie in (1, 2)]
    family.socket.send(family.message("send", 0, destination=nsap(B),
                                      ifindex=b.ns.ifindex("eth1")) * 1023)
    b.exchange(*replies)
    eq(family.event()[1]["cookie"], 2)


@case
def a_socket_is_sure_of_16_requests_when_others_hold_the_rest():
    b = bed()
    for _ in range(32):
        other = genl.Family("xecho_clnp", b.ns)
        other.socket.send(other.message("send", 0, destination=nsap(NET), ifindex=1) * 1024)
    family = genl.Family("xecho_clnp", b.ns)
    replies = [answered(b, family, cookie=cookie)[1] for cookie in range(17)]
    b.exchange(*replies)
    eq([family.event()[1]["cookie"] for _ in range(16)], list(range(1, 17)))


@contextmanager
def as_nobody(groups=(), user=NOBODY):
    own = os.getgroups()
    os.setgroups(groups)
    os.setegid(NOBODY)
    os.seteuid(user)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)
        os.setgroups(own)


def open_senders(b, count):
    """Each sends one request to the system itself."""
    message = b.family.message("send", 0, destination=nsap(NET))
    for _ in range(count):
        sock = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, genl.NETLINK_GENERIC)
        defer(sock.close)
        sock.send(message)


@case
def who_may_send():
    b = bed()
    defer(b.ns.sysctl, "net.ipv4.ping_group_range", "1 0")
    with b.ns, as_nobody([77]):
        family = genl.Family("xecho_clnp")
    # What counts is who opened the socket.
    with raises(genl.Error, errno.EPERM):
        family.do("send", destination=nsap(NET))
    eq(family.dump("neighbor-get"), b.family.dump("neighbor-get"))
    for groups in "77 77", f"{NOBODY} {NOBODY}":
        b.ns.sysctl("net.ipv4.ping_group_range", groups)
        family.do("send", destination=nsap(NET), by_selector=True)
        eq(family.event()[0], "reply-ntf")
    with raises(genl.Error, errno.EPERM):
        family.do("send", destination=nsap(NET, 1), by_selector=True)


@case
def sockets_are_limited_for_each_user_and_in_all():
    b = bed()
    resource.setrlimit(resource.RLIMIT_NOFILE, (4096, 4096))
    b.ns.sysctl("net.ipv4.ping_group_range", f"{NOBODY} {NOBODY}")
    with b.ns, as_nobody():
        open_senders(b, 130)
    eq(b.status()["clients"], 128)
    for user in range(1000, 1007):
        with b.ns, as_nobody(user=user):
            open_senders(b, 128)
    eq(b.status()["clients"], 1024 - 128, "users together leave room for root")
    with b.ns:
        open_senders(b, 128)
    eq(b.status()["clients"], 1024)
    with raises(genl.Error, errno.EUSERS):
        b.family.do("send", destination=nsap(NET))


@cases(no_destination=({"destination": None}, errno.EINVAL),
       long_address=({"destination": bytes(21)}, errno.ERANGE),
       lifetime_0=({"lifetime": 0}, errno.ERANGE), priority=({"priority": 15}, errno.ERANGE),
       data=({"data": bytes(64259)}, errno.EMSGSIZE), link=({"ifindex": 1 << 31}, errno.ENODEV),
       too_big_whole=({"data": bytes(1500), "no_segmentation": True}, errno.EMSGSIZE),
       endless_route=({"source_route": {"net": [bytes(20)] * 13}}, errno.EMSGSIZE),
       long_route=({"source_route": {"net": [bytes(20)] * 11}, "destination": nsap(A)},
                   errno.ENETUNREACH))
def a_bad_request_is_refused(example):
    with raises(genl.Error, example[1]):
        genl.Family("xecho_clnp", bed().ns).do("send", **{"destination": nsap(A)} | example[0])


def busy(name):
    """A bed with a neighbour, a reassembly and a request pending."""
    b = Bed(name)
    b.apply(HOST)
    b.family.do("send", destination=nsap(FAR))
    b.exchange(ish(A), unfinished(1))
    status = b.status()
    assert status["neighbors"] and status["reassembly-bytes"] and status["clients"]
    return b


@case
def links_and_namespaces_go_with_work_pending():
    b = busy("mortal")
    b.ns.ip(f"link set eth0 netns {b.peers}")
    eq((b.status()["links"], b.neighbors()), (1, set()))
    b.b.send(ish(A), unfinished(2))
    b.core.close()
    b.family.close()
    b.ns.delete()
    wait_for(lambda: "pb@" not in b.peers.ip("link show"), "the namespace to take its link along")


@case
def unloading_and_loading_with_work_pending():
    b = busy("reloaded")
    run("rmmod xecho_clnp")
    eq(b.ns.ip("maddress show").count("09:00:2b"), 0)
    contains(b.ns.run("xechoctl clnp show").stdout, "modprobe xecho_clnp")
    contains(b.ns.run(["ping8473", A], 2).stderr, 'run "modprobe xecho_clnp"')
    eq(run("modinfo -F depends xecho_clnp").stdout, "xecho\n")
    modprobe("xecho_clnp")
    b.a.drain()
    eq(b.ask(clnp(A, NET)).kind, ERP)


main()
