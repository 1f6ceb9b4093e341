# SPDX-License-Identifier: GPL-2.0
"""Applications: their prefixes, groups of them, NFD's commands, and icnfwd --status."""

import os
import re
import signal
import socket
from pathlib import Path

from lib import case, cases, contains, eq, fixture, main, matches, run, wait_for
from net import Forwarder, Upstream, fetch, namespace, new_port, no_route, routed, status
from wire import CCNX, FORMATS, NDN, NO_RESOURCES, NO_ROUTE, PROHIBITED, number

COST, FLAGS, EXPIRY, ORIGIN = 106, 108, 109, 111
INHERIT, CAPTURE = 1, 2
MULTICAST = NDN.tlv(107, NDN.name_tlv("/localhost/nfd/strategy/multicast"))
NOBODY = 65534


@fixture
def shared():
    """Each case keeps to prefixes of its own."""
    up = Upstream()
    forwarder = Forwarder("/shared", f"route default via {up.uri}", f"route /same via {up.uri}",
                          "strategy /chosen best-route")
    up.other = "127.0.0.1", forwarder.port
    return forwarder, up


def member(forwarder, prefix, terms=None):
    app = forwarder.app()
    terms = [NDN.uint(*term) for term in (terms or {}).items()]
    eq(app.command("rib/register", NDN.name_tlv(prefix), *terms)[0], 200)
    return app


def settle(*peers):
    """Nothing more has come for any of them."""
    for peer in peers:
        peer.refused(NDN.interest("/localhost/sentinel", hints=["/localhost"]),
                     NO_ROUTE if peer.sock.family == socket.AF_UNIX else PROHIBITED)


@cases(*FORMATS)
def a_prefix_hides_no_route(f):
    forwarder, up = shared()
    for prefix in f"/same/{f}", f"/under-default-{f}", "/same":
        app = forwarder.app().register(f, prefix)
        fetch(f, app, up, f"{prefix}/own")
        fetch(f, up, app, f"{prefix}/theirs")
        # The route is only the second choice of others, even when they ask again.
        consumer = forwarder.udp()
        for _ in range(2):
            consumer.send(f.interest(f"{prefix}/x"))
            asked = app.get("interest")
        settle(up)
        app.send(f.nack(asked))
        up.send(f.data(up.get("interest", f"{prefix}/x").name))
        consumer.get("data")
        app.register(f, prefix, "unregister")


@case
def members_hear_each_other_unless_best_route_is_chosen():
    forwarder, up = shared()
    # With the flags that NDNts sends, and more members than a route has next hops.
    members = [member(forwarder, "/group", {FLAGS: CAPTURE}) for _ in range(10)]
    for sender in members[0], members[9], up:
        sender.send(NDN.interest("/group/state", prefix=True))
        for other in {*members, up} - {sender}:
            other.get("interest", "/group/state")
    members[5].send(NDN.data("/group/state/news"))
    for waiting in members[0], members[9], up:
        waiting.get("data")
    settle(*members, up)

    one, two = member(forwarder, "/chosen"), member(forwarder, "/chosen")
    fetch(NDN, one, two, "/chosen/x")
    settle(up)


@cases(*FORMATS)
def a_group_spans_forwarders_whose_routes_form_a_ring(f):
    ports = [new_port() for _ in range(3)]
    ring = [Forwarder(f"/r{port}", "strategy /chat multicast",
                      *(f"route /chat via udp://127.0.0.1:{p}" for p in ports if p != port),
                      port=port) for port in ports]
    members = [forwarder.app().register(f, "/chat") for forwarder in ring for _ in range(2)]
    for i, sender in enumerate(members):
        sender.send(f.interest(f"/chat/{i}"))
        for other in set(members) - {sender}:
            other.get("interest", f"/chat/{i}")
    members[3].send(f.data("/chat/0"))
    members[0].get("data")
    # Each Interest reaches five members, and crosses each link at most once each way.
    assert 6 * 7 <= sum(forwarder.counters()["forwarded"] for forwarder in ring) <= 6 * 12


@case
def the_same_interest_from_the_next_hop_reaches_a_waiting_application():
    forwarder, up = shared()
    app = member(forwarder, "/chosen/psync")
    app.send(NDN.interest("/chosen/psync/state"))
    up.get("interest")
    fetch(NDN, up, app, "/chosen/psync/state")


@case
def flags_and_costs():
    forwarder, up = shared()
    consumer = forwarder.udp()
    parent, private = member(forwarder, "/f"), member(forwarder, "/f", {FLAGS: 0, COST: 1})
    dear, cheap = (member(forwarder, "/f/a", {COST: cost}) for cost in (9, 2))
    captor = member(forwarder, "/f/b", {FLAGS: CAPTURE})
    for name, order in (("/f/a/x", [cheap, dear, parent, up]), ("/f/b/x", [captor]),
                        ("/f/x", [parent, private, up])):
        consumer.send(NDN.interest(name))
        for hop in order:
            hop.send(NDN.nack(hop.get("interest", name)))
        consumer.get("nack", name)


@case
def registrations_have_origins_and_expire():
    forwarder = Forwarder()
    app, consumer, name = forwarder.app(), forwarder.udp(), NDN.name_tlv("/app")
    code, _, body = app.command("rib/register", name, NDN.uint(COST, 7), NDN.uint(EXPIRY, 600000))
    eq((code, body[COST], body[FLAGS]), (200, b"\7", b"\1"))
    eq(list(body), [7, 105, ORIGIN, COST, FLAGS, EXPIRY])
    app.command("rib/register", name, NDN.uint(ORIGIN, 65))
    eq(app.command("rib/unregister", name)[0], 200)
    fetch(NDN, consumer, app, "/app/by-the-other-origin")

    # Registering again without a period takes the old one away.
    lasting = NDN.name_tlv("/lasting")
    app.send(NDN.command("rib/register", lasting, NDN.uint(EXPIRY, 10)),
             NDN.command("fib/add-nexthop", lasting))
    app.get("data"), app.get("data")
    app.command("rib/register", name, NDN.uint(ORIGIN, 65), NDN.uint(EXPIRY, 20))
    wait_for(lambda: forwarder.counters()["app-prefixes"] == 1, "it to expire")
    no_route(NDN, consumer, "/app/x")
    fetch(NDN, consumer, app, "/lasting/x")
    app.command("fib/remove-nexthop", lasting)
    no_route(NDN, consumer, "/lasting/y")


@case
def a_strategy_by_command():
    forwarder, up = shared()
    consumer, name = forwarder.udp(), NDN.name_tlv("/s")
    one, two = member(forwarder, "/s"), member(forwarder, "/s", {COST: 1})
    setter = forwarder.app()
    eq(setter.command("strategy-choice/set", name, MULTICAST)[2], NDN.fields(name + MULTICAST))
    setter.sock.close()
    consumer.send(NDN.interest("/s/all"))
    for hop in one, two, up:
        hop.send(NDN.nack(hop.get("interest", "/s/all")))
    consumer.get("nack")
    eq(one.command("strategy-choice/unset", name)[0], 200)
    fetch(NDN, consumer, one, "/s/best")
    settle(two, up, consumer)


@case
def each_command_gets_a_response():
    app, name = shared()[0].app(), NDN.name_tlv("/c")
    for code, verb, *parameters in [
        (400, "rib/register"), (403, "rib/register", name, NDN.uint(105, 60000)),
        (400, "strategy-choice/set", name),
        (404, "strategy-choice/set", name, NDN.tlv(107, NDN.name_tlv("/localhost/nfd/strategy/x"))),
        (200, "faces/update", NDN.uint(FLAGS, 0), NDN.uint(112, 1)),
        (409, "faces/update", NDN.uint(FLAGS, 1), NDN.uint(112, 1)),
        (501, "faces/create", NDN.tlv(114, b"udp4://192.0.2.1:6363")),
    ]:
        eq(app.command(verb, *parameters)[0], code, verb)
    response = app.ask(NDN.command("rib/unregister", name, fresh=True))
    eq(number(NDN.fields(response.fields[20])[25]), 1000, "FreshnessPeriod")


@case
def who_may_register_over_tcp():
    wide = new_port()
    run("ip address add 192.0.2.1/32 dev lo")
    lines = [f"listen tcp://0.0.0.0:{wide}"]
    forwarder = Forwarder("/r", *lines)

    def refusal(peer, **options):
        code, text, _ = peer.command("rib/register", NDN.name_tlv("/app"), **options)
        eq(code, 403)
        return text

    def by_the_wildcard(source="127.0.0.1"):
        return forwarder._connect(socket.AF_INET, socket.SOCK_STREAM, (source, wide))

    own = forwarder.tcp()
    own.refused(NDN.interest("/localhop/x"), NO_ROUTE)
    eq(own.command("rib/register", NDN.name_tlv("/app"))[0], 200)
    fetch(NDN, forwarder.udp(), own, "/app/x")
    forwarder.tcp().register(CCNX, "/ccnx")
    contains(refusal(by_the_wildcard()), "tcp-apps any-user")
    for scope in "localhost", "localhop":
        contains(refusal(forwarder.udp(), scope=scope), "Unix socket")
    # In a user namespace with a single user, there is no other to play.
    if "4294967295" in Path("/proc/self/uid_map").read_text():
        os.seteuid(NOBODY)
        try:
            stranger = forwarder.tcp()
        finally:
            os.seteuid(0)
        contains(refusal(stranger), "own user")
        contains(run("icnfwd --status", 2, user=NOBODY).stderr, "only root and its own user")

    forwarder.reload(*lines, "tcp-apps any-user")
    by_the_wildcard().register(NDN, "/wide")
    contains(refusal(by_the_wildcard("192.0.2.1")), "from this host")
    forwarder.reload(*lines, "tcp-apps off")
    own.closed()
    contains(refusal(forwarder.tcp()), "tcp-apps off")
    eq(forwarder.counters()["app-prefixes"], 0)
    forwarder.tcp().refused(CCNX.interest("/localhost/icnfwd/register/ccnx"), PROHIBITED)
    matches(forwarder.stderr, "refused a command from face .*tcp-apps off")


@case
def the_status_lists_faces_routes_and_registrations():
    dead = f"tcp://127.0.0.1:{new_port()}"
    many = [f"route /many/{i} via {dead}" for i in range(300)]
    forwarder, consumer, up = routed(f"route /a%20b via {dead} cost 3 no-echo", *many,
                                     "strategy /chat multicast", "mtu 1400", name="/listed")
    member(forwarder, "/data", {FLAGS: CAPTURE, ORIGIN: 65, COST: 4, EXPIRY: 600000})
    consumer.ask(NDN.interest("/many/0"), "nack")
    lines = status("/listed")
    eq({line.pop("pid") for line in lines}, {forwarder.pid})
    kinds = {}
    for line in lines:
        kinds.setdefault(line.pop("kind"), []).append(line)

    eq(kinds["forwarder"], [{"names": ["/listed"], "pending": 0, "cached": 0}])
    eq([line["uri"] for line in kinds["listen"]],
       [f"udp4://127.0.0.1:{forwarder.port}", f"tcp4://127.0.0.1:{forwarder.port}",
        f"unix://{forwarder.socket}"])
    eq([(f["face"], f["role"], f["unreachable"], f["no_echo"], f.get("mtu"), f["in_interests"],
         f["out_nacks"]) for f in kinds["face"]],
       [(1, "next-hop", False, False, 1400, 0, 0), (2, "next-hop", True, True, None, 0, 0),
        (3, "application", False, False, None, 1, 0), (4, "neighbour", False, False, 1400, 1, 1)])
    eq(kinds["route"][1], {"prefix": "/a%20b", "via": dead, "cost": 3, "no_echo": True,
                           "unresolved": False, "face": 2})
    eq([route["prefix"] for route in kinds["route"][2:]], [f"/many/{i}" for i in range(300)])
    assert 0 < kinds["registration"][0].pop("expires_ms") <= 600000
    eq(kinds["registration"], [{"prefix": "/data", "face": 3, "cost": 4, "origin": 65,
                                "child_inherit": False, "capture": True}])
    eq(kinds["strategy"], [{"prefix": "/chat", "strategy": "multicast"}])

    text = run(["icnfwd", "--status", "-f", forwarder.file]).stdout
    eq(len(text.splitlines()), len(lines))
    matches(text, f"^route /data via {up.uri} cost 10 face 1$")
    matches(text, r"^registration /data face 3 cost 4 origin 65 capture expires-ms \d+$")
    matches(text, r"^face 2 tcp4://\S+ next-hop unreachable no-echo in: interests 0 ")


@case
def the_status_shows_the_ports_that_were_bound_even_after_a_reload():
    line = "listen tcp://127.0.0.1:0"
    forwarder = Forwarder("/bound", line)
    bound = re.findall(r"listening on (.*)", forwarder.stderr)
    forwarder.reload(line)
    eq([line["uri"] for line in status("/bound") if line["kind"] == "listen"],
       [uri.replace("p://", "p4://") for uri in bound])


def prefixes_listed(app, segment):
    """The names in the rib/list that starts with SEGMENT."""
    content, last = segment.payload, NDN.fields(NDN.fields(segment.fields[20])[26])[50]
    for i in range(1, number(last) + 1):
        content += app.ask(NDN.interest(segment.name[:-1] + [(50, bytes([i]))])).payload
    return [NDN.split(NDN.fields(record)[7]) for _, record in NDN.split(content)]


@case
def forwarding_goes_on_while_a_large_table_is_listed():
    def routes(stem):
        return [f"route /{stem}{i} via udp://127.0.0.1:9" for i in range(5000)]

    forwarder = Forwarder("/large", *routes("a"))
    app, listing = forwarder.app(), NDN.interest("/localhost/nfd/rib/list", prefix=True, token=b"t")
    app.register(NDN, "/goes").register(NDN, "/stays")
    changes = ("unregister/goes", "register/late")
    app.send(b"".join([listing, NDN.interest("/none"),
                       *(NDN.interest(f"/localhost/icnfwd/{change}") for change in changes),
                       *[listing] * 32]))
    app.get("nack", "/none"), app.get("data"), app.get("data")
    eq(app.get("nack").reason, NO_RESOURCES, "the 33rd asker")
    answers = [app.get("data") for _ in range(32)]
    eq({(answer.message, answer.token) for answer in answers}, {(answers[0].message, b"t")})
    eq(prefixes_listed(app, answers[0]),
       [NDN.name(name) for name in (*(f"/a{i}" for i in range(5000)), "/stays")])

    # While it is stopped all this queues up, so it reloads, and loses an asker, as it lists.
    gone = forwarder.app().register(NDN, "/stays")
    forwarder.file.write_text("\n".join([*forwarder.fixed, *routes("b")]))
    forwarder.signal(signal.SIGSTOP)
    gone.send(listing), gone.sock.close(), app.send(listing)
    forwarder.signal(signal.SIGHUP), forwarder.signal(signal.SIGCONT)
    eq(prefixes_listed(app, app.get("data")),
       [NDN.name(name) for name in (*(f"/b{i}" for i in range(5000)), "/stays", "/late")])


@case
def the_status_of_several_forwarders_or_of_none():
    namespace()
    contains(run("unshare -n icnfwd --status", 2).stderr, "no forwarder is running")
    first, second = shared()[0], Forwarder("/second")
    text = run("icnfwd --status").stdout
    contains(text, f"forwarder /shared pid {first.pid} ")
    contains(text, f"forwarder /second pid {second.pid} ")
    contains(run("icnfwd --status --name /third", 2).stderr, "no forwarder with the name /third")

    # The socket is for nothing else, and no other host may read the tables.
    reader = second._connect(socket.AF_UNIX, socket.SOCK_STREAM, f"\0icnfwd/{second.pid}")
    for interest in NDN.command("rib/register", NDN.name_tlv("/x")), NDN.echo("/second"):
        reader.refused(interest, PROHIBITED)
    listing = NDN.interest("/localhost/nfd/faces/list", prefix=True)
    second.udp().refused(listing, PROHIBITED)
    first_segment = reader.ask(listing).name
    eq((first_segment[4][0], first_segment[5]), (54, (50, b"\0")))
    reader.refused(NDN.interest(first_segment[:5] + [(50, b"\1")]), NO_ROUTE)
    eq(reader.ask(NDN.interest(first_segment)).name, first_segment)
    for _ in range(16):
        assert number(reader.ask(listing).name[4][1]) > number(first_segment[4][1])
    reader.refused(NDN.interest(first_segment), NO_ROUTE)


main()
