# SPDX-License-Identifier: GPL-2.0
"""The policy over netlink: edits, transactions, dumps, notifications and decisions."""

import random
import socket
from errno import EBUSY, EINVAL, ENOENT, ERANGE, ESRCH

import model
from lib import case, cases, eq, fixture, genl, main, run
from router import Client, Router, refused
from samples import EVERY_LINE, PROBE_ON, allow, constant, many

OLD = [PROBE_ON, allow("name", "192.0.2.0/24")]
NEW = [allow("index", "any")]
VRFS = {"eth1": "red", "eth01": "red"}


def with_old_policy():
    r = Router()
    r.apply(OLD)
    return r


def unchanged(r):
    eq((r.lines(), r.generation()), (OLD, 1))


@case
def every_line_comes_back_in_one_order_however_it_went_in():
    r, lines = Router(), list(EVERY_LINE.values())
    for line in reversed(lines):
        r.do("line-add", line=line)
    eq(r.lines(), lines)
    status = r.do("status-get")
    eq((status["generation"], status["count"]), (len(lines), len(lines)))
    for protocol in status["protocol"]:
        assert protocol["wanted"] and "loaded" not in protocol
        eq(protocol["counter"],
           [{"verdict": v, "requests": 0, "xdp": 0} for v in r.spec.enums["verdict"]])
    for line in lines:
        r.do("line-del", line=line)
    eq(r.lines(), [])
    assert not any("wanted" in protocol for protocol in r.do("status-get")["protocol"])


@case
def the_largest_values_are_kept_whole():
    r, net = Router(), b"\xff" * 19 + b"\0"
    lines = [{"type": "rate", "rate-total": 10**9, "rate-per-source": 10**9},
             {"type": "link", "dev": "x" * 15 + "*", "domain": "d" * 31},
             allow("clnp", "ff" * 20 + "/160", dev="x" * 15),
             {"type": "clnp-net", "net": b"\x49\0"}, {"type": "clnp-net", "net": net},
             {"type": "clnp-route", "dev": "e", "via": net}]
    r.apply(lines)
    eq(r.lines(), lines)


@case
def namespaces_are_kept_apart():
    a, b = with_old_policy(), Router()
    listener = Client(b.ns)
    listener.subscribe("monitor")
    a.do("line-add", line=NEW[0])
    eq((b.lines(), b.links(), b.generation()), ([], {}, 0))
    with refused(ESRCH, "transaction"):
        b.do("apply-abort", transaction=a.begin())
    b.do("flush")
    eq(listener.event()[1]["cause"], b.spec.operations["flush"]["value"])
    eq(len(a.lines()), 3)


@case
def a_transaction_shows_nothing_until_its_commit_and_then_everything():
    r = with_old_policy()
    transaction = r.begin(NEW + many(2))
    r.do("line-del", transaction=transaction, line=many(2)[1])
    unchanged(r)
    r.do("apply-commit", transaction=transaction, count=4)
    eq((r.lines(), r.generation()), (NEW + many(1), 2))
    with refused(ESRCH, "transaction"):
        r.do("apply-commit", transaction=transaction, count=4)


@case
def a_transaction_that_went_wrong_cannot_be_committed():
    r = with_old_policy()
    for errno, attribute, operation, values in [
        (EINVAL, "line", "line-add", {"line": {"type": "probe"}}),
        (ENOENT, None, "line-del", {"line": PROBE_ON}),
        (EINVAL, "count", "apply-commit", {"count": 7}),
    ]:
        transaction = r.begin(NEW)
        with refused(errno, attribute):
            r.do(operation, transaction=transaction, **values)
        for count in 1, 2:
            with refused(ESRCH, "transaction", saying="no such transaction"):
                r.do("apply-commit", transaction=transaction, count=count)
    unchanged(r)


@case
def the_count_catches_a_line_that_never_reached_the_module():
    r = with_old_policy()
    transaction = r.begin(NEW)
    with refused(ERANGE, "line.enabled"):
        r.do("line-add", transaction=transaction, line={"type": "probe", "enabled": 2})
    with refused(EINVAL, "count", saying="not every line was taken"):
        r.do("apply-commit", transaction=transaction, count=2)
    unchanged(r)


@case
def an_abort_or_a_new_beginning_ends_a_transaction():
    r = with_old_policy()
    first, second = r.begin(NEW), r.begin(NEW)
    with refused(ESRCH, "transaction"):
        r.do("apply-commit", transaction=first, count=1)
    r.do("apply-abort", transaction=second)
    with refused(ESRCH, "transaction"):
        r.do("apply-commit", transaction=second, count=1)
    unchanged(r)


@case
def concurrent_transactions_do_not_mix_and_the_last_commit_wins():
    a = Router()
    b = Client(a.ns)
    ours, theirs = a.begin(OLD[:1]), b.begin(NEW)
    with refused(ESRCH, "transaction"):
        b.do("line-add", transaction=ours, line=PROBE_ON)
    a.do("line-add", transaction=ours, line=OLD[1])
    b.do("apply-commit", transaction=theirs, count=1)
    eq(a.lines(), NEW)
    b.do("line-add", line=many(1)[0])
    a.do("apply-commit", transaction=ours, count=2)
    eq(b.lines(), OLD)


@case
def open_transactions_are_limited_and_end_with_their_sockets():
    r = with_old_policy()
    others = [Client(r.ns) for _ in range(constant("kmod/core/transaction.h",
                                                   "XECHO_MAX_TRANSACTIONS"))]
    for client in others:
        client.begin(NEW)
    with refused(EBUSY, saying="too many applies"):
        r.begin()
    others[0].begin()
    Router().begin()
    others[0].close()
    r.begin()
    unchanged(r)


def first_of_dump(client, operation):
    """The kernel fills a datagram or two ahead of the reader, and then waits."""
    client.socket.send(client.message(operation, genl.DUMP))
    return client.decode(client.receive())[1]


@case
def a_dump_of_lines_is_of_one_policy_whatever_happens_meanwhile():
    r, lines = Router(), many(1200)
    r.apply(lines)
    reader, quitter = Client(r.ns), Client(r.ns)
    messages = [first_of_dump(reader, "line-get")]
    first_of_dump(quitter, "line-get")
    r.apply(NEW)
    quitter.close()
    r.do("flush")
    messages += reader.replies()
    eq(messages, [{"generation": 1, "line": line, "hits": 0} for line in lines])
    assert not reader.interrupted


@fixture
def many_links():
    r = Router()
    r.ns.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
    r.apply([PROBE_ON])
    r.ns.ip("".join(f"link add d{n} type dummy\n" for n in range(100)))
    return r


@cases(quiet=None, policy=lambda r: r.do("line-add", line=NEW[0]),
       rename=lambda r: r.ns.ip("link set d7 name seven"),
       removal=lambda r: r.ns.ip("link del d8"))
def a_dump_of_links_is_marked_if_anything_changed(change):
    r = many_links()
    with r.ns:
        names = {name for _, name in socket.if_nameindex()}
    # The kernel sizes a dump's datagrams by the socket's largest read so far.
    reader = Client(r.ns, read_size=4096)
    messages = [first_of_dump(reader, "link-get")]
    if change:
        change(r)
    messages += reader.replies()
    eq(reader.interrupted, bool(change))
    if not change:
        eq(sorted(message["link"]["name"] for message in messages), sorted(names))


@case
def each_change_and_nothing_else_is_announced():
    r = Router()
    listener = Client(r.ns)
    listener.subscribe("monitor")
    r.do("line-add", line=OLD[1])
    r.do("line-del", line=model.key_only(OLD[1]))
    with refused(ENOENT):
        r.do("line-del", line=OLD[1])
    r.do("apply-abort", transaction=r.begin(NEW))
    r.apply(OLD)
    r.do("flush")
    for generation, (cause, count, more) in enumerate([
        ("line-add", 1, {"line": OLD[1]}), ("line-del", 0, {"line": model.key_only(OLD[1])}),
        ("apply-commit", 2, {}), ("flush", 0, {}),
    ], 1):
        eq(listener.event(), ("change-ntf", {"generation": generation, "count": count,
                                             "cause": r.spec.operations[cause]["value"], **more}))


@case
def lines_follow_a_links_name_and_a_port_follows_its_masters_vrf():
    r = Router()
    r.apply([{"type": "link", "dev": "wan*", "accept": 0},
             {"type": "link", "dev": "br0", "domain": "lab"}])
    r.ns.ip("""link add red type vrf table 10
               link add br0 type bridge
               link add wan0 type dummy
               link add lan0 master br0 type dummy
               link property add dev lan0 altname wan9
               link set br0 master red""")
    links = r.links()
    eq((links["wan0"]["accept"], links["lan0"]["accept"]), (0, 1))
    eq((links["lan0"]["vrf"], links["lan0"]["domain"]), (r.ns.ifindex("red"), "default"))
    r.ns.ip("link set wan0 name lan1\nlink set lan0 name wan1 nomaster")
    links = r.links()
    eq((links["lan1"]["accept"], links["wan1"]["accept"], links["wan1"].get("vrf")), (1, 0, None))


def random_policy(r, rng):
    """Make the same edits to the kernel's policy and to the model."""
    policy = model.Policy()
    r.do("flush")
    for _ in range(45):
        deleting, line = model.random_edit(rng, policy)
        if not deleting:
            policy.add(line)
            r.do("line-add", line=line)
        elif policy.delete(line):
            r.do("line-del", line=line)
        else:
            with refused(ENOENT):
                r.do("line-del", line=line)
    return policy


@case
def random_policies_decide_as_the_model_does():
    r, seen = Router(), set()
    r.ns.ip("link add red type vrf table 10\n" + "".join(
        f"link add name {name} {'master red' * (name in VRFS)} type dummy\n"
        for name in model.LINKS if name != "lo"))
    for seed in range(8):
        rng = random.Random(seed)
        policy = random_policy(r, rng)
        eq({model.key(line): line for line in r.lines()}, policy.lines, f"seed {seed}")
        for name, link in r.links().items():
            for setting in model.DEFAULTS:
                eq(link[setting], policy.setting(name, setting)[0], f"seed {seed}: {name}")
        for _ in range(70):
            source, dev = rng.choice(model.SOURCES), rng.choice(model.LINKS)
            kind = "clnp" if source["family"] == "nsap" else rng.choice(model.PROBE_KINDS)
            target = rng.choice(model.LINKS + ["absent"])
            got = r.do("check", kind=kind, family=source["family"], source=source["prefix"],
                       dev=dev, target=target)
            eq(tuple(got.get(name) for name in ("verdict", "line", "sight", "sight-line")),
               policy.verdict(kind, source, dev) + policy.sight(kind, dev, target, VRFS),
               f"seed {seed}: {kind} from {source} dev {dev} target {target}")
            seen |= {got["verdict"], got["sight"]}
    eq(seen, {"answered", "off", "not-accepted", "not-allowed",
              "visible", "missing", "other-domain", "not-by-name"})


@case
def unloading_takes_policies_and_open_transactions_along():
    r = with_old_policy()
    r.begin(NEW)
    run("rmmod xecho")
    run("modprobe xecho")
    again = Client(r.ns)
    eq((again.lines(), again.generation()), ([], 0))


main()
