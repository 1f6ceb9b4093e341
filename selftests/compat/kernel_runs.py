# SPDX-License-Identifier: GPL-2.0
"""What needs the modules: the policy and hosts files, and the output of xechoctl and ping8473."""

import json

from clnp.bed import A, A_MAC, HOST, NET, bed
from clnp.line import EAST, Line
from clnp.packets import ERP, clnp
from compat.frozen import FIRST, json_facts, leaves, metric_facts, outcome, still_offered
from lib import case, eq, fixture, main, modprobe

PING = f"ping8473 --hosts {FIRST}/hosts -c 1 -i 0 -W 60"
CHECKS = ("name from 192.0.2.7 dev eth0 target eth0", "name from 192.0.2.7 dev eth0 target eth1",
          "name from 192.0.2.7 dev eth0 target gone", "index from 198.51.100.1 dev eth0",
          "address from 192.0.2.7 dev eth1")

line = fixture(lambda: Line().start())


@case
def the_policy_and_xechoctl():
    def ctl(command, root=None, ns=None):
        result = (ns or router).run(f"xechoctl -j {command}", None)
        facts.update(json_facts(command, result.stdout, result.returncode, root or command))
        return result.stdout

    modprobe("xecho_icmp", "vrf")
    facts, router = set(), bed("").ns
    router.ip("link add red type vrf table 10")
    monitor = router.daemon("xechoctl -j monitor", "start")
    router.run(f"xechoctl apply --check {FIRST}/policy")
    router.run(f"xechoctl apply {FIRST}/policy")
    router.run(f"xechoctl apply {FIRST}/hosts", 2)
    lines = json.loads(ctl("save"))["lines"]
    saved = router.run("xechoctl save").stdout.splitlines()
    still_offered("policy.txt", [f"{len(lines)} lines", *(f"saved: {text}" for text in saved), *(
        f"{entry['text']}: {path} = {json.dumps(value)}"
        for entry in lines for path, value in leaves(entry, "") if path != ".text")])

    for command in "show", "stats", "clnp show":
        ctl(command)
    ctl("clnp show", ns=line().west.ns)
    for request in CHECKS:
        ctl(f"check {request}", "check")
    facts |= metric_facts(router.run(f"xechoctl -n {router} stats --prometheus").stdout)
    for command in "rate off", "delete rate", "flush":
        router.run(f"xechoctl {command}")
    monitor.wait_output("flush")
    eq(bed("").core.dump("line-get"), [])
    still_offered("xechoctl.txt", facts | json_facts("monitor", monitor.stdout, monitor.stop(),
                                                     "monitor"))


@case
def the_hosts_file_and_ping8473():
    west, facts = line().west.ns, set()
    for scene, arguments in {"up": "-R EAST", "by selector": "--selector cafe",
                             "traced": "--trace east", "expired": "-t 1 east",
                             "unreachable": "49.0002.0000.0000.0099.00"}.items():
        result = west.run(f"{PING} -j {arguments}", None)
        facts |= json_facts(scene, result.stdout, result.returncode)
        facts |= {f"when {scene}: {detail['nsap']} is {detail['name']}"
                  for text in result.stdout.splitlines()
                  if "name" in (detail := json.loads(text).get("detail", {}))}
    facts |= metric_facts(west.run(f"{PING} --prometheus {EAST}").stdout)

    system = bed(HOST + f"clnp route default via {A_MAC} dev eth0")
    ping = system.ns.daemon(f"{PING} -j {A}")
    system.a.send(clnp(A, NET, system.a.receive().payload[:-1] + b"\xff", ERP))
    facts |= outcome("wrong data", ping)
    facts |= outcome("silent", system.ns.daemon(f"{PING} -j -W 0.01 {A}"))
    still_offered("ping8473.txt", facts)


main()
