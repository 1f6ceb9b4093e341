# SPDX-License-Identifier: GPL-2.0
r"""icnping across a diamond of forwarders.

                       r2
                udp  /    \  tcp
    icnping --- r1           r4 --- an application for /app
                tcp  \    /  udp
                       r3
"""

import json
import signal
from types import SimpleNamespace

from lib import Daemon, case, cases, contains, eq, fixture, main, matches, run, wait_for
from lib.clientcheck import json_events, prometheus_samples, sample, select
from net import Forwarder, Upstream, fetch, icnping, ping
from wire import FORMATS, NDN


def towards(*uris):
    return [f"route {prefix} via {uri}" for prefix in ("/example/r4", "/app") for uri in uris]


def diamond(*r1_lines):
    r4 = Forwarder("/example/r4", "rate off", key_number=1)
    r2 = Forwarder("/example/r2", *towards(r4.tcp_uri))
    r3 = Forwarder("/example/r3", *towards(r4.uri))
    r1 = Forwarder("/example/r1", *towards(r2.uri, r3.tcp_uri), *r1_lines)
    return SimpleNamespace(r1=r1, r2=r2, r3=r3, r4=r4, app=r4.app().register(NDN, "/app"))


shared = fixture(diamond)


def replies(events):
    return [(e["from"], e["status"], e["detail"]["hops"]) for e in select(events, "reply")]


def paths(events):
    return [e["detail"]["path"] for e in select(events, "reply")]


def load(d, action):
    """What an action returns, and how many Interests it sent through r2 and through r3."""
    def seen():
        return [r.counters()["interests"] for r in (d.r2, d.r3)]

    before, result = seen(), action()
    return result, [after - was for after, was in zip(seen(), before)]


class Running(Daemon):
    """An endless icnping, whose events can be awaited in order."""

    def __init__(self, f, d, *arguments):
        super().__init__(icnping(f, d.r1, "-j", "-c", 100000, "-i", 0.02, "--trust", d.r4.key.pem,
                                 *arguments, "/example/r4"))
        self.read = 0

    def until(self, test):
        def found():
            for line in self.stdout.split("\n")[self.read:-1]:
                self.read += 1
                if test(event := json.loads(line), event.get("detail", {})):
                    return event
        return wait_for(found, "an event")

    def held(self, other_than=None):
        return self.until(lambda e, detail: detail.get("steered")
                          and detail["path"] != other_than)["detail"]["path"]

    def finish(self, status):
        eq(self.stop(signal.SIGINT), status)
        return json_events(self.stdout, status, validate=False)


def in_use(d):
    """The middle forwarder that a running ping goes through."""
    before = {r: r.counters()["interests"] for r in (d.r2, d.r3)}
    return wait_for(lambda: next((r for r in before if r.counters()["interests"] > before[r] + 2),
                                 None))


@cases(*FORMATS)
def each_code(f):
    d = shared()
    eq(replies(ping(f, d.r1, "/example/r1")), [("/example/r1", "forwarder", 0)])
    eq(replies(ping(f, d.r1.tcp_uri, "/example/r4")), [("/example/r4", "forwarder", 2)])
    eq(replies(ping(f, f"unix://{d.r1.socket}", "/app/file")), [("/example/r4", "application", 2)])
    fetch(f, d.r1.udp(), d.app, "/app/file")
    eq(replies(ping(f, d.r1, "/app/file")), [("/example/r1", "cached object", 0)])
    eq(replies(ping(f, d.r1, "--no-cache", "/app/file")), [("/example/r4", "application", 2)])


@cases(*FORMATS)
def text(f):
    d = shared()
    out = run(icnping(f, d.r1, "-c", 2, "/app")).stdout
    matches(out, r"^reply from /example/r4: application, key unpinned, "
                 r"path=[0-9a-f]{3}\.[0-9a-f]{3} seq=2 time=[0-9.]+ ms$")
    eq(out.count(f"unpinned; to pin it, add --trust {d.r4.key.fingerprint}\n"), 1)
    contains(out, "2 sent, 2 received, 0% loss")
    contains(run(icnping(f, d.r1, "-t", 2, "/app"), 4).stdout,
             " at forwarder 2: the hop limit ran out seq=1")


@cases(*FORMATS)
def nacks_are_failures(f):
    d = shared()
    for arguments, reason, hops in ((["/nowhere"], "no-route", 0),
                                    (["/example/r4/not"], "no-route", 2),
                                    (["-t", 1, "/app"], "hop-limit", 0),
                                    (["--path", "direct", "/app"], "stale-label", 0)):
        events = ping(f, d.r1, *arguments, status=4)
        [error], summary = select(events, "error"), events[-1]
        eq(error["detail"], {"nack": reason, "hops": hops})
        eq((summary["received"], summary["errors"], summary["loss_percent"]), (0, 1, 100))
    ping(f, d.r1, "-t", 3, "/app")


@cases(*FORMATS)
def trust(f):
    d = shared()
    for pin in d.r4.key.pem, f"{d.r4.key.path}.pub", d.r4.key.fingerprint:
        events = ping(f, d.r1, "--trust", d.r1.key.pem, "--trust", pin, "/app")
        eq(select(events, "reply")[0]["detail"]["trust"], "pinned")
        eq(select(events, "note", kind="unpinned"), [])
    for pin in d.r1.key.pem, d.r1.key.fingerprint:
        events = ping(f, d.r1, "--trust", pin, "/app", status=4)
        eq(select(events, "error")[0]["detail"], {"rejected": "untrusted"})


@cases(*FORMATS)
def one_path_is_held(f):
    d = shared()
    events = ping(f, d.r1, "-c", 8, "--trust", d.r4.key.pem, "/app")
    held = [e["detail"] for e in select(events, "reply") if e["detail"]["steered"]]
    # Only on a very busy machine do all leave before the first is answered.
    assert {detail["path"] for detail in held} <= {paths(events)[0]}
    running = Running(f, d)
    running.held()
    used = in_use(d)
    _, counts = load(d, lambda: [running.held() for _ in range(4)] and in_use(d))
    eq(counts[used is d.r2], 0, "Interests on the other path")
    running.finish(0)


@cases(*FORMATS)
def both_paths_are_found_and_each_is_held(f):
    d, pinned = shared(), ["--trust", shared().r4.key.pem]
    events = ping(f, d.r1, "--explore", "-c", 4, *pinned, "/app")
    found = [e["detail"]["path"] for e in select(events, "note", kind="path-found")]
    eq((len(set(found)), events[-1]["detail"]), (2, {"paths": 2}))
    loads = []
    for path in found:
        [statistics] = select(events, "statistics", target=f"/app path {path}")
        eq((statistics["sent"], statistics["received"]), (4, 4))
        eq(paths(select(events, "reply", target=f"/app path {path}")), [path] * 4)
        held, counts = load(d, lambda: ping(f, d.r1, "--path", path, "-c", 4, *pinned, "/app"))
        eq(paths(held), [path] * 4)
        loads.append(counts)
    eq(sorted(loads), [[0, 4], [4, 0]])
    eq(set(paths(ping(f, d.r1, "--mode", "discovery", "-c", 4, *pinned, "/app"))), set(found))


@case
def forwarders_in_a_row_do_not_keep_step():
    last = Forwarder("/example/r4", "rate off")
    middle = Forwarder("/example/r2", *towards(last.uri, last.tcp_uri))
    first = Forwarder("/example/r1", *towards(middle.uri, middle.tcp_uri))
    events = ping(NDN, first, "--mode", "discovery", "-c", 64, "-i", 0.002, "/example/r4")
    eq(len(set(paths(events))), 4)


@case
def metrics():
    command = icnping(NDN, shared().r1, "--explore", "--prometheus", "-c", 4, "--trust",
                      shared().r4.key.pem, "/app")
    samples = prometheus_samples(run(command).stdout)
    eq(sample(samples, "xecho_icnping_paths", target="/app"), 2)


@cases(*FORMATS)
def a_path_that_breaks_is_reported_and_replaced(f):
    d = diamond()
    running = Running(f, d)
    first = running.held()
    in_use(d).stop()
    stale = running.until(lambda e, _: e["event"] == "error")
    eq(stale["detail"], {"nack": "stale-label", "hops": 0})
    running.held(other_than=first)
    [lost] = select(running.finish(0), "note", kind="path-lost")
    eq(lost["detail"], {"path": first})


@cases(*FORMATS)
def fallback_goes_round_a_break(f):
    d = diamond()
    running = Running(f, d, "--mode", "fallback")
    first = running.held()
    in_use(d).reload()
    running.held(other_than=first)
    eq(running.finish(0)[-1]["errors"], 0)


@case
def explore_shows_which_path_broke_and_where():
    d = diamond()
    running = Running(NDN, d, "--explore")
    running.held(other_than=running.held())
    d.r3.reload()
    stale = running.until(lambda e, _: e["event"] == "error")
    eq(stale["detail"], {"nack": "stale-label", "hops": 1})
    running.held()
    results = {e["target"]: e["result"] for e in select(running.finish(4), "statistics")}
    eq(results.pop(stale["target"]), "error")
    eq(list(results.values()), ["up", "up"])


@case
def a_held_path_survives_new_labels():
    d = diamond("label-lifetime 2s")
    running = Running(NDN, d)
    first = running.held()
    used = in_use(d)
    eq(running.held(other_than=first)[3:], first[3:], "the label of the second hop")
    eq(in_use(d), used)
    eq(running.finish(0)[-1]["errors"], 0)


@cases(*FORMATS)
def locally_scoped_names(f):
    """icnping --- outside --- border --- inside; only /isp/site is routable outside."""
    inside = Forwarder("/local/r", key_number=1)
    inside.app().register(f, "/local/app")
    border = Forwarder("/isp/site/gw", f"route /local via {inside.uri}", "border /isp/site",
                       "region /isp/site")
    outside = Forwarder("/isp/core", f"route /isp/site via {border.uri}")

    ping(f, outside, "/local/app", status=4)
    events = ping(f, outside, "--hint", "/isp/site", "-c", 2, "/local/app")
    eq(replies(events), [("/local/r", "application", 2)] * 2)

    events = ping(f, outside, "-c", 2, "/isp/site/local/app")
    eq(replies(events), [("/isp/site/local/r", "application", 2)] * 2)
    eq(select(events, "reply")[0]["detail"]["border"], "/isp/site")
    contains(run(icnping(f, outside, "--trust", inside.key.pem, "--no-cache",
                         "/isp/site/local/r")).stdout,
             "reply from /local/r: forwarder behind /isp/site, key pinned")
    eq(replies(ping(f, outside, "/isp/site/gw")), [("/isp/site/gw", "forwarder", 1)])


@cases(*FORMATS)
def nothing_is_claimed_behind_a_forwarder_without_labels(f):
    """icnping --- r1 --- the test, which drops labels --- the diamond"""
    d, relay = shared(), Upstream()
    r1, beyond = Forwarder("/r0", f"route default via {relay.uri}"), shared().r1.udp()

    def through(via, *arguments, status):
        client = Daemon(icnping(f, via, "-j", "--trust", d.r4.key.pem, *arguments))
        request = relay.get("interest")
        beyond.send(request.message if f is NDN else f.frame(5, request.message, hop_limit=9))
        answer = f.parse(beyond.frame())
        relay.send(f.nack(request, answer.reason) if answer.reason else
                   answer.message if f is NDN else f.frame(6, answer.message))
        eq(client.wait(), status)
        events = json_events(client.stdout, status)
        return next(e for e in events if e["event"] in ("reply", "error"))

    reply = through(r1, "/app", status=0)
    label = reply["detail"]["path"]
    eq([reply["detail"].get(key) for key in ("hops", "min_hops", "partial")], [None, 1, True])
    contains(reply["message"], f"path={label} (partial)")
    through(r1, "--path", label, "/app", status=0)
    for via, made_up in (r1, f"{label}.456"), (relay, "123.456"), (relay, "direct"):
        eq(through(via, "--path", made_up, "/app", status=4)["detail"], {"rejected": "off-path"})
    assert "path" not in through(relay, "--path", "123", "--mode", "fallback", "/app",
                                 status=0)["detail"]

    nack = through(r1, "/example/r4/not", status=4)
    eq(nack["detail"], {"nack": "no-route", "min_hops": 1})
    contains(nack["message"], " from beyond forwarder 1: no route")
    eq(through(relay, "/example/r4/not", status=4)["detail"], {"nack": "no-route"})


@case
def a_path_that_was_left_early_is_not_confirmed():
    events = ping(NDN, shared().r1, "--path", "123.456", "/example/r1", status=4)
    eq(select(events, "error")[0]["detail"], {"rejected": "off-path"})


@case
def a_routing_loop_is_reported():
    a = Forwarder("/a")
    c = Forwarder("/c", f"route /loop via {a.uri}")
    b = Forwarder("/b", f"route /loop via {c.uri}")
    a.reload(f"route /loop via {b.uri}")
    for f, reason in zip(FORMATS, ("loop", "path-error")):
        eq(select(ping(f, a, "/loop", status=4), "error")[0]["detail"], {"nack": reason, "hops": 3})
    eq([r.counters()["forwarded"] for r in (a, b, c)], [2, 2, 2])


main()
