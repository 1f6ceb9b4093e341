# SPDX-License-Identifier: GPL-2.0
"""Every command of docs/tutorial.md, with the output that the page shows.

The guest of lab.py is the router. Its namespace "peer" is the monitor, with its services.
"""

import re
import shlex

from install import root
from install.lab import USE_PREBUILT, Lab
from lib import ROOT, cases, fixture, main, matches, wait_for

PAGE = (ROOT / "docs/tutorial.md").read_text()
SECTIONS = dict(re.findall(r"^## (\d)\.(.*?)(?=^## )", PAGE, re.M | re.S))
STEP = re.compile(r"^(router|monitor)# ([^\n]*<<END\n.*?^END|[^\n]*)\n(.*?)(?=^\w+# |^```)",
                  re.M | re.S)
# These report through their exit status: a target that is not found, and a difference.
STATUS = {"eping -c 1": 4, "xechoctl check": 4, "xechoctl diff": 1}

SETUP = f"""
{USE_PREBUILT}
mkdir -p /build/deb; cp /mnt/xecho-*.deb /build/deb
ip netns add peer
ip link add eth0 up type veth peer eth0 netns peer
ip address add 192.0.2.1/24 dev eth0
ip -n peer address add 192.0.2.2/24 dev eth0
for link in eth1 cust0; do ip link add $link up type veth peer $link netns peer; done
for link in lo eth0 eth1 cust0; do ip -n peer link set $link up; done
for unit in eping-exporter prometheus; do
    mkdir /etc/systemd/system/$unit.service.d
    printf '%s\\n' [Service] NetworkNamespacePath=/run/netns/peer \
        >/etc/systemd/system/$unit.service.d/monitor.conf
done
"""


@fixture
def lab():
    made = Lab(root.guest() / "disk")
    made.sh(SETUP)
    return made


def pattern(shown):
    """Times differ from run to run, and with them the widths of columns."""
    return r"\s+".join(re.sub(r"(?<![\d.])\d+\\\.\d{3}(?![\d\\])|\d{10}\\\.\d+", r"[\\d.]+",
                              re.escape(word)) for word in shown.split())


@cases(*SECTIONS)
def section(number):
    steps = STEP.findall(SECTIONS[number])
    assert steps
    for machine, command, shown in steps:
        enter = "nsenter --net=/run/netns/peer" if machine == "monitor" else ""
        script = f"cd /; {enter} sh -ec {shlex.quote(command)}"
        if command.startswith("promtool"):
            wait_for(lambda: "=>" in lab().sh(f"sleep 5; {script} || true"), "the alert",
                     timeout=600)
        status = next((code for start, code in STATUS.items() if command.startswith(start)), 0)
        matches(lab().sh(script, status=status), pattern(shown))


main()
