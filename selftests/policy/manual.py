# SPDX-License-Identifier: GPL-2.0
"""The docs, the man pages and bash completion keep up with xechoctl."""

import re

from lib import ROOT, case, contains, eq, genl, main, run, tmpdir
from samples import EVERY_LINE

# Stands in for ip(8), so that the links are the same on every machine.
COMPLETE = r"""
ip() {
    [[ $1 == -n ]] && { echo "1: in-$2: <UP> mtu 1500"; return; }
    printf '%s: <UP> mtu 1500\\    link/ether 02:00:00:00:00:01\n' \
        '1: lo' '2: eth0' '3: eth0.5@eth0' '4: x$(>ran)'
}
source "$1"
for COMP_LINE in "${@:2}"; do
    COMP_POINT=${#COMP_LINE}
    _xechoctl
    echo "${COMPREPLY[*]}"
done
"""


def complete(lines, folder=None):
    result = run(["bash", "-c", COMPLETE, "-", ROOT / "tools/xechoctl/xechoctl.bash",
                  *(f"xechoctl {line}" for line in lines)], cwd=folder)
    eq(result.stderr, "")
    return result.stdout.splitlines()


@case
def completion_offers_what_may_come_next():
    wanted = {
        "s": "show save stats", "-j stats ": "--prometheus", "--ch": "--check", "probe on ": "",
        "delete ": "probe allow rate link clnp", "clnp s": "show selectors",
        "delete clnp s": "selectors", "allow name,n": "name,neighbor",
        "allow a": "all address", "allow name,a": "name,address", "allow all,": "",
        "allow name from 2001:db8::/32 dev e": "eth0 eth0.5",
        "link eth0 accept on by-name off ": "by-description domain clnp clnp-mtu",
        "link eth0 domain ": "",
        "clnp neighbor 4900 lladdr 02:00:5e:00:53:02 dev l": "lo",
        "check name from ::1 dev lo ": "target", "check name from ::1 dev lo target l": "lo",
        "-n red link ": "in-red", "link x": r"x\$\(\>ran\)",
    }
    folder = tmpdir()
    eq(dict(zip(wanted, complete(wanted, folder))), wanted)
    eq(list(folder.iterdir()), [])


@case
def completion_knows_every_keyword_of_every_line():
    steps = [(" ".join(words[:i]) + " " * bool(i), word) for words in map(str.split, EVERY_LINE)
             for i, word in enumerate(words) if re.fullmatch("[a-z-]+", word)]
    for (typed, word), offers in zip(steps, complete(typed for typed, _ in steps), strict=True):
        assert word in offers.split(), (typed, word)


@case
def every_option_and_command_is_in_the_man_page_and_is_completed():
    usage = run("xechoctl --help").stdout
    page = (ROOT / "docs/man/xechoctl.8").read_text().replace("\\-", "-")
    options = re.findall(r"--[a-z]+", usage)
    commands = re.findall(r"^  (\w+)", usage.split("Commands:")[1].split("Lines:")[0], re.M)
    assert "--netns" in options and "monitor" in commands
    offers = " ".join(complete(["--", ""])).split()
    for word in options + commands:
        contains(offers, word)
        assert re.search(rf"^\.B.* {word}\b", page, re.M), word


@case
def every_example_policy_is_valid():
    examples = re.findall(r"```policy\n(.*?)```", (ROOT / "docs/policy.md").read_text(), re.S)
    assert len(examples) >= 3
    for example in examples:
        run("xechoctl apply --check --strict -", input=example)


@case
def the_netlink_page_names_everything_in_the_spec():
    spec = genl.Spec("xecho")
    names = {name for table in (spec.operations, *spec.sets.values(), spec.enums["verdict"],
                                spec.enums["line-type"], spec.enums["sight"]) for name in table}
    page = (ROOT / "docs/netlink.md").read_text()
    eq({name for name in names if f"`{name}`" not in page}, {"pad"})


main()
