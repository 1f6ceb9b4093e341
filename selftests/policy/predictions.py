# SPDX-License-Identifier: GPL-2.0
"""What "check" and "diff" foretell, against the replies to requests built by hand."""

import json
import random
from functools import cache
from itertools import chain

import model
from lib import case, contains, eq, fixture, main, modprobe
from probe import packets
from probe.lab import Lab
from router import Client
from samples import PROBE_ON, allow

# Requests come in on the first three. eth1 is in a VRF, and "eth" is a port of a bridge there.
WIRES = ["eth0", "eth01", "eth1"]
TARGETS = [*WIRES, "e", "eth"]
WAYS = ["name", "description", "index", "address", "neighbor"]
EVERY_KIND = "name,index,address,neighbor"
SHARED_MAC = "02:00:00:00:00:02"
LONG = "d" * 255
NETS = [{"type": "clnp-net", "net": bytes.fromhex(net), **dev} for net, dev in [
    ("49000100", {"dev": "e"}), ("49000200", {"dev": "e"}), ("49000200", {"dev": "eth0"}),
    ("49000300", {}), ("49000400", {"dev": "eth1"})]]


@fixture
def bed():
    modprobe("xecho_icmp")
    lab = Lab()
    wires = {"eth0": lab.wire, "eth01": lab.connect("eth01", 3),
             "eth1": lab.connect("eth1", 4, "link add red up type vrf table 10\n"
                                            "link set eth1 master red")}
    lab.router.ip(
        "link add br0 master red type bridge\n"
        "link add name eth master br0 type dummy\n"
        "link add name e address 02:00:00:00:00:0e type dummy\n"
        "link add ae10 type dummy\n"
        f"link set dev ae10 alias {LONG}\nlink set dev lo alias eth01\n"
        "link property add dev e altname uplink\n"
        "address add 203.0.113.1/32 dev e\naddress add 203.0.113.1/32 dev eth01\n"
        + "".join(f"link set dev {name} up alias about-{name}\n"
                  f"address add 198.51.100.{n}/32 dev {name}\n"
                  f"neigh add 198.51.100.{100 + n} lladdr 02:00:00:00:01:01 dev {name}\n"
                  for n, name in enumerate(TARGETS, 1))
        + "".join(f"neigh add fe80::9 lladdr 02:00:00:00:01:01 dev {name}\n"
                  for name in ("eth0", "e")))
    return lab, wires, Client(lab.router)


@cache
def ifindex(name):
    return bed()[0].router.ifindex(name)


def query(kind, target):
    """The body of the request, and the attribute that gives "check" the same target."""
    if kind == "name":
        return packets.by_name(target), {"target": target}
    if kind == "index":
        return packets.by_index(int(target)), {"target-index": int(target)}
    if target.startswith("49."):
        nsap = bytes.fromhex(target.replace(".", ""))
        return packets.by_afi(3, nsap), {"target-nsap": nsap}
    if target.startswith("02:"):
        return packets.by_afi(16389, packets.mac(target)), {"target-address": packets.mac(target)}
    return packets.by_address(target), {"target-address": packets.packed(target)}


def codes(dev, queries):
    """The code of the reply to each, or None for silence."""
    wire = bed()[1][dev]
    wire.send(*(wire.packet(4, query(kind, target)[0], sequence=n, flags=int(kind != "neighbor"))
                for n, (kind, target) in enumerate(queries)))
    replies = {reply.message[6]: reply.code for reply in wire.replies()}
    return [replies.get(n) for n in range(len(queries))]


def query_for(name, way):
    n = TARGETS.index(name) + 1
    return {"name": ("name", name), "description": ("name", f"about-{name}"),
            "index": ("index", str(ifindex(name))), "address": ("address", f"198.51.100.{n}"),
            "neighbor": ("neighbor", f"198.51.100.{100 + n}")}[way]


def random_policy(rng):
    """The lines of a file, and the policy that they make. Every source is "any"."""
    policy, lines = model.Policy(), []
    edits = [(False, {"type": "probe", "enabled": int(rng.random() < 0.9)})]
    for _ in range(rng.randrange(2, 5)):
        dev = rng.choice([{}, *({"dev": dev} for dev in ("e*", "eth0*", *WIRES))])
        edits.append((False, allow(",".join(rng.sample(model.PROBE_KINDS, 2)), "any", **dev)))
    # The model's own probe and allow lines would mostly silence this test's sources.
    drawn = (model.random_edit(rng, policy) for _ in range(60))
    for deleting, line in chain(edits, (edit for edit in drawn if edit[1]["type"] == "link")):
        if not deleting:
            policy.add(line)
        elif not policy.delete(line):
            continue
        lines.append("delete " * deleting + model.text(line))
    return "\n".join(lines), policy


@case
def check_gives_the_code_that_the_reply_has():
    _, wires, client = bed()
    queries = [query_for(name, way) for name in TARGETS for way in WAYS] + [
        ("name", "uplink"), ("name", LONG), ("name", "absent"), ("index", "0"), ("index", "999"),
        *(("address", target) for target in (
            "203.0.113.1", "203.0.113.2", "2001:db8:3::2", SHARED_MAC, "02:00:00:00:00:0e",
            "49.0001.07", "49.0002.00", "49.0003.00", "49.0004.00")),
        *(("neighbor", target) for target in ("fe80::9", "fe80::8", SHARED_MAC, "49.0001.00"))]
    described = [PROBE_ON, allow(EVERY_KIND, "any"),
                 {"type": "link", "dev": "*", "by-description": 1},
                 {"type": "link", "dev": "eth1", "by-name": 0}]
    policies = [described] + [list(random_policy(random.Random(seed))[1].lines.values())
                              for seed in range(2)]
    seen = set()
    for number, lines in enumerate(policies):
        client.apply(lines + NETS)
        for dev, wire in wires.items():
            for (kind, target), code in zip(queries, codes(dev, queries)):
                got = client.do("check", kind=kind, family="ipv4", dev=dev,
                                source=packets.packed(wire.client[4]), **query(kind, target)[1])
                missing = packets.NO_ENTRY if kind == "neighbor" else packets.NO_INTERFACE
                told = {"visible": packets.OK, "several": packets.MULTIPLE}.get(got["sight"],
                                                                                missing)
                eq(told if got["verdict"] == "answered" else None, code,
                   f"policy {number}: {kind} {target} on {dev}")
                seen |= {(kind, code), got["sight"]}
    eq(seen, {*client.spec.enums["sight"], *((kind, code) for kind in model.PROBE_KINDS
              for code in (None, 0, 3 if kind == "neighbor" else 2, 0 if kind == "index" else 4))})


@case
def check_reads_a_target_as_its_kind_does_and_says_why_it_is_hidden():
    lab, wires, client = bed()
    client.apply([PROBE_ON, allow(EVERY_KIND, "any"), *NETS,
                  {"type": "link", "dev": "ae10", "by-description": 1},
                  {"type": "link", "dev": "br0", "accept": 0}])
    hidden = "not found: it is in another security domain\n  link: eth1"
    for kind, target, code, words in [
        ("name", LONG, 0, "found\n  link: ae10"),
        ("name", "about-e", 2, "not found: it has by-description off\n  link: e"),
        ("index", str(ifindex("e")), 0, "found\n  link: e"),
        ("index", str(ifindex("eth1")), 2, hidden),
        ("address", "2001:db8:4::2", 2, hidden),
        ("address", "49.0004.01", 2, hidden),
        ("address", SHARED_MAC, 4, "not found: several links match"),
        ("neighbor", "198.51.100.103", 3, hidden),
        ("neighbor", "fe80::8", 3, "not found: there is no such neighbor"),
    ]:
        eq(codes("eth0", [(kind, target)]), [code], target)
        contains(lab.router.run(f"xechoctl check {kind} from 192.0.2.1 dev eth0 target {target}",
                                4 if code else 0).stdout, f"target {target}: {words}\n")
    # This name also reads as an NSAP.
    lab.router.run("xechoctl check address from 192.0.2.1 dev eth0 target ae10")
    port = lab.router.run("xechoctl check name from 192.0.2.1 dev eth", 1)
    contains(port.stderr, '"eth" is a port, so the request comes in on "br0"')
    contains(port.stdout, "line: link br0 accept off")
    for source in "224.0.0.1", "ff02::1", "::":
        version = packets.version_of(source)
        eq(wires["eth0"].ask(version, packets.by_index(1), source=source), None)
        eq(client.do("check", kind="index", family=f"ipv{version}", source=packets.packed(source),
                     dev="eth0")["verdict"], "not-unicast")


def observe(client):
    """The kernel's lines and settings, and each viewer, link and way that gets code 0."""
    asked = [(name, way) for name in TARGETS for way in WAYS]
    found = {(dev, *what) for dev in WIRES
             for what, code in zip(asked, codes(dev, [query_for(*what) for what in asked]))
             if code == packets.OK}
    settings = {name: {setting.replace("-", "_"): link[setting] for setting in model.DEFAULTS}
                for name, link in client.links().items()}
    return {model.key(line): line for line in client.lines()}, settings, found


def triples(exposures):
    return sorted((viewer, name, way) for group in exposures for viewer in group["viewers"]
                  for name in group["links"] for way in group["by"]
                  if viewer in WIRES and name in TARGETS)


@case
def diff_foretells_what_an_apply_does():
    lab, _, client = bed()
    # Or the name eth01 would match several.
    lab.router.ip("link set dev lo alias loopback")
    client.do("flush")
    (lines, settings, found), seen = observe(client), set()
    for seed in range(10):
        text, policy = random_policy(random.Random(seed))
        generation = client.generation()
        told = json.loads(lab.router.run("xechoctl -j diff -", 1, input=text).stdout)
        eq(client.generation(), generation)
        lab.apply(text)
        old_lines, old_settings, old_found = lines, settings, found
        lines, settings, found = observe(client)
        eq(lines, policy.lines, f"seed {seed}")
        eq([len(told[part]) for part in ("added", "removed", "changed")],
           [len(lines.keys() - old_lines), len(old_lines.keys() - lines),
            sum(old_lines.get(key, line) != line for key, line in lines.items())], f"seed {seed}")
        eq({link["name"]: (link["old"], link["new"]) for link in told["links"]},
           {name: (old_settings[name], new) for name, new in settings.items()
            if new != old_settings[name]}, f"seed {seed}")
        eq(triples(told["visible"]), sorted(found - old_found), f"seed {seed}")
        eq(triples(told["hidden"]), sorted(old_found - found), f"seed {seed}")
        seen.update(*found - old_found)
    eq(seen, {*TARGETS, *WAYS})
    eq(lab.router.run("xechoctl diff -", input=text).stdout, "")


main()
