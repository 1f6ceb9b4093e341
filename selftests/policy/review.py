# SPDX-License-Identifier: GPL-2.0
"""The warnings about lines that will not do what they seem to."""

import re

from fake import canned
from lib import case, contains, eq, main
from samples import PROBE_ON, constant

LINKS = {
    "lo": {}, "eth0": {"altname": "uplink"}, "eth1": {"altname": "enp0s1"}, "odd,name": {},
    "br0": {"kind": "bridge"}, "bond0": {"kind": "bond", "master": "br0"},
    "swp1": {"master": "bond0"}, "red": {"kind": "vrf"}, "cust0": {"master": "red"},
    "tun0": {"kind": "tun"}, "ipvl0": {"kind": "ipvlan"},
}
NET = "clnp net 49.0001.00"
EACH = 'a line for each link, or a prefix and one last "*"'
NAME = "the link's name"
# What a LINK looks like, and what to write in its place.
LOOKALIKES = {
    ("a list", EACH): "eth0,eth1 eth0;eth1 eth0+eth1 eth0&eth1 eth0,wan*",
    ("part of a list", '"eth0"'): "eth0, eth0;",
    ("a shell pattern", EACH): "eth[0-1] eth[01]* eth{0,1} eth{0..3} eth? *0 e*0 *eth* {eth0}",
    ("a pattern of iptables", '"eth*"'): "eth+",
    ('what "ip link" prints', '"eth0"'): "eth0@if2 eth0@NONE",
    ("a regular expression", '"eth*"'): "eth.* eth.+",
    ("a regular expression", EACH): r"^eth0$ ^eth eth0|eth1 eth(0|1) eth\d eth[0-9]+",
    ("a negation", 'a line for "*", and one with the opposite'): "!eth0 ~eth0 !eth* not-eth0",
    ("a range", EACH): "eth0-3 eth0..3 eth0-eth3 eth0.10-20",
    ("a word for every link", '"*"'): "all ANY default + .* **",
    ("a variable or a set", NAME): "$WAN ${WAN} @uplinks eth%d {{wan}} <LINK>",
    ("an index", NAME): "2",
    ("an address", NAME): "192.0.2.1 0200.5e00.5301",
    ("a name with a stray character", NAME): "\u201ceth0\u201d eth\u20130 name=eth0 eth0\"",
}
ORDINARY = "eth9 eth9.100 eth9.* wan* * br-lan ge-0-0-1 r1-eth0 wg_a veth1a2b Gi0 allied notify0"


def findings(stderr):
    found = [re.fullmatch(r"xechoctl: stdin:(\d+): warning: (.*)", line)
             for line in stderr.splitlines()]
    assert all(found), stderr
    return [(int(match[1]), match[2]) for match in found]


def checked(text):
    return findings(canned("apply --check -", 0, {}, LINKS, input=text).stderr)


def applied(text):
    """diff warns as apply does, and needs no transaction."""
    return findings(canned("diff -", 1, {"line-get": []}, LINKS, input=text).stderr)


def typed(line, policy=(PROBE_ON,), code=0):
    answers = {"line-get": [{"line": x} for x in policy], "line-add": [], "line-del": [],
               "status-get": [{}]}
    return canned(line, code, answers, LINKS).stderr


def expect(found, *wanted):
    eq([number for number, _ in found], [number for number, _ in wanted], str(found))
    for (_, text), (_, part) in zip(found, wanted):
        contains(text, part)


@case
def a_list_or_a_foreign_pattern_is_named_with_its_remedy():
    for (what, remedy), names in LOOKALIKES.items():
        text = "".join(f"link '{name}' domain secret\n" for name in names.split())
        wanted = [(number, f'"{name}" looks like {what}, but is taken literally; write {remedy}')
                  for number, name in enumerate(names.split(), 1)]
        expect(checked(text), *wanted)
        expect(applied(text), *wanted)


@case
def so_is_one_in_any_other_line():
    lines = ["allow name from any dev eth+", f"{NET} dev eth+",
             "clnp route default via 49.0002.00 dev eth+",
             "clnp neighbor 49.0002.00 lladdr 02:00:00:00:00:01 dev eth+"]
    expect(checked("\n".join(["probe on", *lines])), (2, 'write "eth*"'),
           *((number, "write a line for each link") for number in (3, 4, 5)))
    for line in lines:
        contains(typed(line), 'xechoctl: warning: "eth+" looks like a pattern of iptables')


@case
def ordinary_names_and_links_that_exist_pass():
    eq(checked("".join(f"link {name} by-name off\n" for name in ORDINARY.split())), [])
    eq(applied("link odd,name domain x\nlink odd,* domain y\n"), [])
    eq(typed("link odd,name domain x"), "")


@case
def what_is_taken_back_is_not_held_against_the_file():
    eq(checked("link a,b accept off\ndelete link a,b\nallow name from any\n"
               "delete allow all from any\n"), [])
    eq(typed("delete link a,b"), "")


@case
def an_altname_or_the_wrong_case_is_named_with_the_link():
    expect(checked("link uplink domain x\nlink enp* domain x\nlink ETH0 domain x\n"
                   "link Cust* domain x\nlink e* domain x\n"),
           (1, 'is only an altname, which lines do not match; write "eth0"'),
           (2, 'fits only an altname, which lines do not match; write "eth1"'),
           (3, 'the link "eth0", since case matters'), (4, 'the link "cust0", since case matters'))


@case
def only_an_apply_names_the_link_lines_that_match_nothing():
    text = "probe on\nlink eth9 accept off\nlink wan* domain x\nallow name from any dev eth8\n"
    expect(applied(text), (2, 'there is no link "eth9"'), (3, 'there is no link "wan*"'))
    eq(checked(text), [])
    contains(typed("link wan* accept off"), 'there is no link "wan*"')


@case
def allow_lines_that_nothing_switches_on():
    for text, *wanted in [
        ("allow name from any\nallow index from ::1", (1, 'add "probe on"')),
        ("probe off\nallow all from any", (2, 'add "probe on"')),
        (f"probe on\n{NET}\nallow name from any\nallow clnp from any", (4, "link LINK clnp on")),
        ("link eth0 clnp on\nallow clnp from 49", (2, 'add "clnp net NET"')),
        ("link eth0 clnp on\nallow all from any", (2, 'add "clnp net NET"')),
        ("probe on\nlink * accept off\nallow name from any", (3, '"*" covers has accept off')),
        ("probe on\nlink w* accept off\nallow name from any dev wan*", (3, "has accept off")),
        (f"{NET}\nlink eth0 clnp on\nallow clnp from 49 dev eth1", (3, "both clnp on and accept")),
        ("probe on\nallow all from any",),
        (f"{NET}\nlink eth9 clnp on\nallow all from any",),
        ("probe on\nlink * accept off\nlink wan1 accept on\nallow name from any dev wan*",),
    ]:
        expect(checked(text), *wanted)
    eq(typed("allow name from any dev eth0", policy=()), "")


@case
def an_apply_also_judges_by_the_links_that_there_are():
    for text, *wanted in [
        ("probe on\nlink eth0 accept off\nlink eth1 accept off\nallow name from any dev eth*",
         (4, "has accept off")),
        (f"{NET}\nlink cust0 clnp on\nallow clnp from 49", (3, "a NET in its security domain")),
        (f"{NET}\nlink eth0 clnp on domain x\nallow clnp from 49", (3, "a NET in its security")),
        (f"{NET} dev red\nlink cust0 clnp on\nallow clnp from 49",),
    ]:
        expect(applied(text), *wanted)
        eq(checked(text), [])


@case
def no_request_comes_in_on_a_port():
    port = 'has no effect on "swp1", a port whose requests come in on "br0"'
    for text, *wanted in [
        ("link swp1 by-name off\nlink swp1 accept off", (2, f'"accept off" {port}')),
        ("link * accept on\nlink s* accept off", (2, f'"accept off" {port}')),
        ("link swp1 clnp on", (1, f'"clnp on" {port}')),
        ("probe on\nallow name from any dev swp*", (2, f'"dev" {port}')),
        ("link swp1 accept off\nlink br0 accept off",),
        ("link * accept off\nlink br0 accept on",),
        ("link * clnp on\nlink swp1 domain hidden\nlink cust0 accept off",),
    ]:
        expect(applied(text), *wanted)
    contains(typed("link swp1 accept off"), port)
    eq(typed("link swp1 accept off", [{"type": "link", "dev": "br0", "accept": 0}]), "")
    eq(typed("link eth0 accept off", [{"type": "link", "dev": "swp1", "accept": 0}]), "")


@case
def a_link_that_cannot_carry_clnp_is_named():
    def futile(what, link):
        return f'{what} has no effect on "{link}", which cannot carry clnp'

    for text, *wanted in [
        ("link tun0 clnp on", (1, futile('"clnp on"', "tun0"))),
        ("link eth0 clnp on\nlink ip* clnp on", (2, futile('"clnp on"', "ipvl0"))),
        ("link red clnp on", (1, futile('"clnp on"', "red"))),
        ("clnp route 49 via 49.0002.00 dev tun0", (1, futile("the line", "tun0"))),
        ("clnp route 49 via 49.0002.00 dev swp1", (1, 'no effect on "swp1", a port')),
        ("clnp route 49 via 49.0002.00 dev lo", (1, futile("the line", "lo"))),
        ("link lo clnp on",), ("link * clnp on",), ("link t* clnp on\nlink tun0 clnp off",),
        ("clnp route 49 discard dev red",),
    ]:
        expect(applied(text), *wanted)


@case
def a_route_to_or_through_this_system_is_named():
    for text, *wanted in [
        (f"{NET}\nclnp route 47 via 49.0001.00 dev eth0", (2, "next hop is this system's own")),
        (f"{NET} dev eth1\nclnp route 49.0001.00 via 47.00 dev eth0", (2, "for this system's own")),
        (f"{NET}\nclnp neighbor 49.0001.00 lladdr 0200.5e00.5301 dev eth0", (2, "system's own")),
        (f"{NET}\nclnp route 47 via 49.0001.00 dev cust0",),
        (f"{NET}\nlink eth0 domain red\nclnp route 47 via 49.0001.00 dev eth0",),
    ]:
        expect(applied(text), *wanted)


@case
def a_vrfs_accept_is_not_its_members():
    expect(applied("link red accept off"), (1, 'does not cover its member "cust0"'))
    eq(applied("link red accept off\nlink cust* accept on"), [])


@case
def many_findings_are_counted_and_crowd_out_no_other_kind():
    most = constant("tools/xechoctl/review.h", "REVIEW_SHOWN_MAX")
    text = "".join(f"link gone{n} accept off\n" for n in range(10000))
    text += "".join(f"link a,{n} accept off\n" for n in range(10000)) + "allow name from any\n"
    *lines, last = canned("diff -", 1, {"line-get": []}, input=text).stderr.splitlines()
    eq([number for number, _ in findings("\n".join(lines))],
       [*range(1, most + 1), *range(10001, 10001 + most), 20001])
    eq(last, f"xechoctl: warning: and {20000 - 2 * most} more of these kinds")


@case
def strict_makes_a_warning_an_error_before_anything_is_sent():
    for command in "apply", "apply --check", "diff":
        result = canned(f"--strict {command} -", 2, {"line-get": []}, input="\nlink 2 domain x")
        eq((result.stdout, result.stderr),
           ("", 'xechoctl: stdin:2: error: "2" looks like an index, but is taken literally; '
            "write the link's name\nxechoctl: refused because of --strict; nothing has changed\n"))
    eq(canned("--strict apply --check -", 0, {}, input="link eth9 domain x").stderr, "")


main()
