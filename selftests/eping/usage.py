# SPDX-License-Identifier: GPL-2.0
"""eping's command line, files, completion and manual. Only loopback is there to reach."""

import re

from lib import ROOT, Netns, case, cases, contains, eq, fixture, main, matches, program, tmpdir
from lib.clientcheck import json_events, select

LIST = "# routers\n::1 name lo index 1-2\n\n127.0.0.1\n127.0.0.1 'name' \"a b\" # last\n"
TARGETS = ["::1 name lo", "::1 index 1", "::1 index 2", "127.0.0.1 address 127.0.0.1",
           "127.0.0.1 name a b"]


@fixture
def host():
    return Netns("host")


def refused(arguments, **options):
    result = host().run(f"eping {arguments}", 2, **options)
    eq(result.stdout, "")
    return result.stderr


def targets(arguments, **options):
    result = host().run(f"eping -qj -c 1 -W 0.001 {arguments}", 1, **options)
    return [e["target"] for e in select(json_events(result.stdout, 1), "statistics")]


@cases("-c -1", "-c 0", "-c 1x", "-c 99999999999999999999", "-i -1", "-i nan", "-i 1e9",
       "-i 100000", "-W 0", "-w -5", "-s -8", "-s 65001", "-t 0", "-t 256", "-Q 256",
       "-m 4294967296", "--rate 0")
def absurd_numbers(option):
    name, value = option.split()
    matches(refused(f"{option} ::1"), rf'^eping: {name}.*expected .* from .* to .*found "{value}"')


@case
def mistakes_are_named():
    for arguments, message in {
        "": "expected a proxy",
        "-x ::1": "unknown option -x",
        "--t 1 ::1": "ambiguous option --t",
        "::1 -c": "needs a value",
        "--json=1 ::1": "takes no value",
        "-j --prometheus ::1": "choose one",
        "-4 -6 ::1": "choose one",
        "-4 ::1": "not an IPv4 address",
        "-I 127.0.0.1 ::1": "not an IPv4 address",
        "-I nothing0 ::1": "a link of this host",
        "-I 224.0.0.1 127.0.0.1": "a unicast source",
        "-I 192.0.2.1 127.0.0.1": "cannot send from 192.0.2.1",
        "127.1": "not a valid IP address",
        "ff02::1%lo": "unicast",
        "::ffff:224.0.0.1": "unicast",
        "-6 ::ffff:127.0.0.1": "not an IPv6 address",
        "nowhere.invalid": 'cannot resolve "nowhere.invalid"',
        "fe80::1": "fe80::1%eth0",
        "fe80::1%nothing0": "a link that exists",
        "::1 name": "expected an interface name",
        "::1 name " + "x" * 256: "1 to 255 bytes",
        "::1 index 0": "expected an index",
        "::1 9-1": "expected an index",
        "::1 1,": "expected an index",
        "::1 index 1-4000000000": "more than 1000000 targets",
        "::1 192.0.2.300": "expected a unicast IP address",
        "::1 192.0.2.0/24": "expected a unicast IP address",
        "::1 02:00:5e:00:53": "a MAC address",
        "::1 fe80::1%lo": "without %LINK",
        "::1 neighbor eth0": "expected a unicast IP address",
        "::1 by-name ge-0/0/0": 'how Junos says it; here the word is "name"',
        "::1 lo,eth0": "spaces separate targets, not commas",
        "127.0.0.1,127.0.0.2": "one proxy, with no comma",
        "127.0.0.1/24": "a prefix with no host bits set",
        "127.0.0.0/19": "at most 4096 addresses (/20)",
        "2001:db8::/64": "at most 4096 addresses (/116)",
        "-p f ::1": "1 to 16 bytes in hex",
        "--until sideways ::1": "expected up or down",
        "--up --down ::1": "choose one",
        "--down-after 3 ::1": "needs --watch",
        "--warn-rtt 1 ::1": "need --nagios",
        "--scan --watch ::1": "--scan cannot be part of a watch",
        "--metrics 0 --prometheus ::1": "choose one",
        "--metrics 192.0.2.1:80 ::1": "cannot listen on 192.0.2.1:80",
        **{f"--metrics {bad} ::1": "expected PORT, IPV4:PORT or [IPV6]:PORT"
           for bad in ("127.0.0.1", "::1", "65536", "example.org:80")},
        **{f"--max-loss {bad} ::1": "a percentage from 0 to 100"
           for bad in ("101", "-1", "0,5", "nan", "1e1", "5%%")},
        "--file /nonexistent": "cannot read /nonexistent",
        "--file /dev/null": "has no targets",
        "'--\033[2J'": "--\\x1b[2J",
    }.items():
        contains(refused(arguments), message)


@case
def no_permission_says_what_to_do():
    contains(refused("::1", user=65534), 'sysctl net.ipv4.ping_group_range="65534 65534"')


@case
def a_local_failure_still_gives_json():
    result = host().run("eping -j ::1", 2, user=65534)
    contains(json_events(result.stdout, 2)[-1]["message"], "not allowed to send ICMP")


@case
def a_host_name_is_resolved():
    eq(targets("-4 localhost"), ["localhost address 127.0.0.1"])


@case
def a_mapped_address_is_ipv4():
    eq(targets("::ffff:127.0.0.1"), ["::ffff:127.0.0.1 address 127.0.0.1"])


@case
def a_list_goes_on_past_a_name_that_does_not_resolve():
    result = host().run("eping -qj -c 1 -W 0.001 --file -", 2,
                        input="nowhere.invalid\nnowhere.invalid lo\n127.0.0.1 lo\n")
    eq(result.stderr.count('cannot resolve "nowhere.invalid"'), 1)
    eq([(e["status"], e["result"], e["sent"])
        for e in select(json_events(result.stdout, 2), "statistics")],
       [("unknown host", "local-error", 0)] * 2 + [("no answer", "silent", 1)])
    contains(refused("--file -", input="::1\n127.1\n"), "stdin:2: ")


@case
def a_target_that_was_not_probed_has_no_loss_figure():
    def output(options):
        return host().run(f"eping {options} -c 1 -W 0.001 --file -", 2,
                          input="nowhere.invalid lo\n127.0.0.1 lo\n").stdout
    matches(output(""), r"invalid name lo +0 +0 +- +- +unknown host")
    eq(re.findall(r'loss_ratio.*target="(.*)"} (.*)', output("--prometheus")),
       [("127.0.0.1 name lo", "1")])


@cases(plain=LIST.encode(), notepad=LIST.replace("\n", "\r\n").encode("utf-16"),
       pasted=LIST.replace("name lo", "NAME\u00a0lo").replace(" i", "\tI").encode("utf-8-sig"))
def files_as_people_save_them(data):
    eq(targets("--file -", input=data), TARGETS)


@case
def files_and_arguments_add_up_without_repeats():
    path = tmpdir() / "list"
    path.write_text(LIST)
    eq(targets(f"-F {path} ::1 lo -F -", input="::1 2-3"), TARGETS + ["::1 index 3"])


@case
def a_bad_line_is_named():
    eq(refused("--file -", input="::1\n\n::1 address x\n").partition(" a unicast")[0],
       "eping: stdin:3: expected")


def long_options():
    return re.findall(r"^  (?:-., |    )(--[\w-]+)", host().run("eping -h").stdout, re.M)


@case
def the_manual_has_every_option():
    manual = (ROOT / "docs/man/eping.8").read_text().replace("\\-", "-")
    assert len(long_options()) > 20
    for option in long_options():
        contains(manual, option)
    matches(host().run("eping --version").stdout, r"^eping \(xecho\) \d+\.\d+\.\d+$")


def complete(*words):
    script = """. /usr/share/bash-completion/bash_completion; . "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"; COMP_POINT=${#COMP_LINE}
        _eping "$1"; printf '%s\\n' "${COMPREPLY[@]}" """
    return host().run(["bash", "-c", script, ROOT / "tools/eping/eping.bash", program("eping"),
                       *words]).stdout.split()


@case
def completion():
    host().ip("link add name n$(id) type veth peer name net1")
    eq(complete("--"), long_options())
    eq(complete("-I", "l"), ["lo"])
    eq(complete("-qc", ""), [])
    eq(sorted(complete("-c", "1", "r1", "n")), ["n\\$\\(id\\)", "name", "neighbor", "net1", "nsap"])


main()
