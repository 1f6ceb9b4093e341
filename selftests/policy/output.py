# SPDX-License-Identifier: GPL-2.0
"""How xechoctl shows what a kernel says, here a canned one with counters of our choosing."""

import json

from fake import SPEC, canned
from lib import case, cases, contains, eq, genl, main
from lib.clientcheck import prometheus_samples, sample
from samples import EVERY_LINE, PROBE_ON, allow

VERDICTS = SPEC.enums["verdict"]
HUGE = 2**64 - 1
ODD = 'a"\\\x1b\udcff'


def link(ifindex, name, **more):
    return {"link": {"ifindex": ifindex, "name": name, "domain": "default", "accept": 1,
                     "by-name": 1, "by-description": 0, "clnp": 0, "answered": 0, "silent": 0,
                     **more}}


def status(probe, clnp):
    def counters(counts):
        return [{"verdict": name, "requests": n}
                for name, n in {**dict.fromkeys(VERDICTS, 0), **counts}.items()]

    return [{"count": 3, "protocol": [
        {"id": "probe", "loaded": True, "wanted": True, "counter": counters(probe)},
        {"id": "clnp", "counter": counters(clnp)}]}]


ANSWERS = {
    "status-get": status({"answered": 12, "not-allowed": 3}, {"no-route": 1}),
    "line-get": [{"line": PROBE_ON}, {"line": allow("name,index", "192.0.2.0/24"), "hits": 12},
                 {"line": allow("clnp", "any", dev=ODD), "hits": HUGE}],
    "link-get": [link(9, ODD, accept=0, clnp=1), link(2, "\u00e9th0", vrf=5, answered=12, silent=4),
                 link(5, "red", domain="lab", **{"by-name": 0, "by-description": 1})],
}


def ctl(command, code=0, options={}, **answers):
    return canned(command, code, {**ANSWERS, **answers}, **options)


@cases(named="show", by_default="")
def show(command):
    eq(ctl(command).stdout, r"""probe: on, xecho_icmp loaded
clnp: off, xecho_clnp not loaded
rate: 10000 a second, 1000 for one source
policy: generation 7, 3 lines
  probe on
  allow name,index from 192.0.2.0/24
  allow clnp from any dev "a\"\\\x1b\xff"

link            vrf        domain     accept by-name by-description clnp
éth0            red        default    on     on      off            off
red             -          lab        on     off     on             off
"a\"\\\x1b\xff" -          default    off    on      off            on
""")


@case
def show_as_json():
    shown = json.loads(ctl("-j show").stdout)
    eq(shown["generation"], 7)
    eq(shown["protocols"], {"probe": {"enabled": True, "module": "xecho_icmp", "loaded": True},
                            "clnp": {"enabled": False, "module": "xecho_clnp", "loaded": False}})
    eq(shown["rate"], {"total": 10000, "per_source": 1000})
    eq(shown["lines"][2]["text"], r'allow clnp from any dev "a\"\\\x1b\xff"')
    eq(shown["links"][0], {"ifindex": 2, "name": "\u00e9th0", "vrf": "red", "domain": "default",
                           "accept": True, "by_name": True, "by_description": False, "clnp": False})
    eq(shown["links"][2]["name"], 'a"\\\x1b\ufffd')


@case
def show_gives_the_rate_in_force():
    for total, words in (0, "no limit"), (5, "5 a second, 5 for one source"):
        lines = [{"line": {"type": "rate", "rate-total": total}}]
        contains(ctl("show", line_get=lines).stdout, f"rate: {words}\n")


@case
def each_line_as_json():
    lines = json.loads(ctl("-j save", line_get=[{"line": x} for x in EVERY_LINE.values()]).stdout)
    eq([line.pop("text") for line in lines["lines"]], list(EVERY_LINE))
    net, hop, mac = "49.0001.0200.5e00.5301.00", "49.0001.0200.5e00.5302.00", "02:00:5e:00:53:02"
    for line in [
        {"type": "probe", "enabled": True},
        {"type": "rate", "total": 500, "per_source": 50},
        {"type": "link", "dev": "eth0", "accept": False, "by_name": True, "by_description": True,
         "domain": "Red_1.a-b", "clnp": True, "clnp_mtu": 512},
        {"type": "allow", "kinds": ["address", "clnp"], "from": "any"},
        {"type": "allow", "kinds": ["index"], "from": "2001:db8::/32", "dev": "eth*"},
        {"type": "clnp-forwarding", "enabled": True},
        {"type": "clnp-selectors", "request": 0, "reply": 255},
        {"type": "clnp-net", "net": net},
        {"type": "clnp-neighbor", "net": hop, "lladdr": mac, "dev": "eth0"},
        {"type": "clnp-route", "prefix": "default", "lladdr": mac, "dev": "eth0"},
        {"type": "clnp-route", "prefix": "49.0002", "via": hop, "dev": "eth0"},
        {"type": "clnp-route", "prefix": "49.0003", "discard": True},
    ]:
        contains(lines["lines"], line)


@case
def stats():
    eq(ctl("stats").stdout, r"""verdict                probe         clnp
answered                  12            0
not-allowed                3            0
no-route                   0            1

link                answered       silent
éth0                      12            4
red                        0            0
"a\"\\\x1b\xff"            0            0

hits            rule
12              allow name,index from 192.0.2.0/24
18446744073709551615 allow clnp from any dev "a\"\\\x1b\xff"
""")


@case
def stats_as_json_names_every_verdict_as_the_spec_does():
    later = len(VERDICTS)
    counts = {name: number + 100 for name, number in VERDICTS.items()}
    shown = json.loads(ctl("-j stats", status_get=status(counts, {later: 5})).stdout)
    eq(shown["requests"]["probe"], counts)
    eq(shown["requests"]["clnp"][f"reason-{later}"], 5)
    eq(shown["links"][0], {"ifindex": 2, "name": "\u00e9th0", "answered": 12, "silent": 4})
    eq([(rule["from"], rule["hits"]) for rule in shown["rules"]],
       [("192.0.2.0/24", 12), ("any", HUGE)])


@case
def promtool_accepts_the_metrics():
    samples = prometheus_samples(ctl("stats --prometheus").stdout)
    eq(sample(samples, "xecho_policy_changes_total"), 7)
    eq(sample(samples, "xecho_policy_lines"), 3)
    eq(sample(samples, "xecho_protocol_enabled", protocol="probe"), 1)
    eq(sample(samples, "xecho_protocol_loaded", protocol="clnp"), 0)
    eq(sample(samples, "xecho_requests_total", protocol="probe", verdict="not-allowed"), 3)
    eq(sample(samples, "xecho_link_requests_total", link="\u00e9th0", result="answered"), 12)
    eq(sample(samples, "xecho_link_requests_total", link="\u00e9th0", result="silent"), 4)
    eq(sample(samples, "xecho_rule_hits_total", dev="*", **{"from": "192.0.2.0/24"}), 12)
    eq(sample(samples, "xecho_rule_hits_total", dev=r'a\"\\\\x1b\\xff'), float(HUGE))


@cases(type={"type": 99}, kind={**allow("name", "any"), "kinds": 33},
       attribute=SPEC.encode("line", allow("name", "any")) + genl.attribute(99, b"x"))
def save_writes_nothing_rather_than_part_of_a_later_modules_line(line):
    result = ctl("save", 2, line_get=[{"line": PROBE_ON}, {"line": line}])
    contains(result.stderr, "a line that this xechoctl does not know")
    eq(result.stdout, "")


@case
def check_takes_a_later_modules_reasons_for_what_they_are():
    command = "check name from ::1 dev lo target lo"
    eq(ctl(command, 1, check=[{"verdict": 50, "loaded": True}]).stdout, "no answer: reason-50\n")
    eq(ctl(command, 4, check=[{"verdict": "answered", "loaded": True, "sight": 50}]).stdout,
       "answered\ntarget lo: not found\n")


@case
def save_to_a_full_disk_fails():
    with open("/dev/full", "w") as full:
        contains(ctl("save", 2, {"stdout": full}).stderr, "cannot write the output")


main()
