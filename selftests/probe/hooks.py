# SPDX-License-Identifier: GPL-2.0
"""Only a namespace that needs a hook has it, as links and policies come and go."""

import re

from lib import Netns, case, defer, eq, main, modprobe, run, wait_for

INPUT = {"recognise_ipv4", "recognise_ipv6"}


def hooks(ns):
    """Those of IP. Only some versions of nft also list the hook at a VRF's egress."""
    listing = ns.run("nft list hooks").stdout
    return set(re.findall(r"(\w+) \[xecho_icmp\]", listing)) - {"at_egress"}


def probe(ns, setting):
    ns.run(f"xechoctl probe {setting}")


@case
def probe_on_hooks_the_input_alone():
    modprobe("xecho_icmp")
    one, two = Netns("one"), Netns("two")
    eq(hooks(one), set())
    probe(one, "on")
    eq((hooks(one), hooks(two)), (INPUT, set()))
    probe(one, "off")
    eq(hooks(one), set())


@case
def only_a_namespace_with_a_vrf_is_hooked_before_routing():
    modprobe("xecho_icmp")
    ns, watching = Netns("one"), INPUT | {"before_routing"}
    ns.ip("link add red type vrf table 10")
    eq(hooks(ns), set())
    probe(ns, "on")
    ns.ip("link add blue type vrf table 20")
    for name in "red", "blue":
        eq(hooks(ns), watching)
        ns.ip(f"link del {name}")
    eq(hooks(ns), INPUT)
    ns.ip("link add red type vrf table 10")
    probe(ns, "off")
    eq(hooks(ns), set())


@case
def the_hooks_follow_an_ipvlans_parent():
    modprobe("xecho_icmp")
    host, other, box, bare = (Netns(name) for name in ("host", "other", "box", "bare"))
    add = "link add ipv0 link d0 netns box type ipvlan mode l3s"
    probe(box, "on")
    for ns, change, hooked in ((host, f"link add d0 type dummy\n{add}", host),
                               (host, "link set d0 netns other", other),
                               (box, "link set ipv0 netns bare", None),
                               (bare, "link set ipv0 netns box", other),
                               (box, "link del ipv0", None),
                               (other, add, other)):
        ns.ip(change)
        eq([hooks(parent) for parent in (host, other)],
           [INPUT if parent is hooked else set() for parent in (host, other)], change)
    probe(box, "off")
    eq(hooks(other), set())
    probe(box, "on")
    eq(hooks(other), INPUT)
    box.delete()
    wait_for(lambda: not hooks(other), "the hooks to go with the namespace")


@case
def a_parents_namespace_ends_first_or_the_module_does():
    defer(run, "modprobe -r xecho_icmp")
    modprobe("xecho_icmp")
    box, hosts = Netns("box"), [Netns("one"), Netns("two")]
    for number, host in enumerate(hosts):
        host.ip(f"link add d0 type dummy\n"
                f"link add v{number} link d0 netns box type ipvlan mode l3s")
    probe(box, "on")
    hosts[0].delete()
    wait_for(lambda: "v0" not in box.ip("link show"), "the ipvlan to go with its parent")
    eq(hooks(hosts[1]), INPUT)
    run("rmmod xecho_icmp")
    eq(re.findall("recognise_ipv|0x", hosts[1].run("nft list hooks").stdout), [])
    modprobe("xecho_icmp")
    eq(hooks(hosts[1]), INPUT)


main()
