# SPDX-License-Identifier: GPL-2.0
"""xechoctl against the real module, which is watched through netlink."""

import fcntl
import json
import os
import signal
from pathlib import Path

from lib import case, contains, defer, eq, main, modprobe, run, tmpdir, wait_for
from router import Client, Router
from samples import (AS_SAVED, EVERY_KEY_TEXT, EVERY_LINE, EVERY_LINE_TEXT, PROBE_ON, allow,
                     constant, many)


def rules(count, first=0):
    """The text of samples.many()."""
    return "".join(f"allow index from 10.0.{n >> 8}.{n & 255}/32\n"
                   for n in range(first, first + count))


def module_warning(protocol, module):
    return (f"xechoctl: warning: {protocol} is on, but the kernel module {module} is not loaded; "
            f'run "modprobe {module}"\n')


@case
def it_says_which_module_to_load():
    both = "probe on\nlink * clnp on"
    for command, message in [
        ("show", 'module xecho is not loaded; run "modprobe xecho"'),
        ("probe on", 'modules xecho and xecho_icmp are not loaded; run "modprobe xecho_icmp"'),
        ("apply -", "modules xecho, xecho_icmp and xecho_clnp are not loaded; "
                    'run "modprobe -a xecho_icmp xecho_clnp"'),
    ]:
        eq(run(f"xechoctl {command}", 2, input=both).stderr, f"xechoctl: the kernel {message}\n")
    r = Router()
    eq(r.ctl("apply -", input=both).stderr,
       "xechoctl: warning: probe and clnp are on, but the kernel modules xecho_icmp and xecho_clnp "
       'are not loaded; run "modprobe -a xecho_icmp xecho_clnp"\n')
    r.do("flush")
    eq(r.ctl("link lo clnp on").stderr, module_warning("clnp", "xecho_clnp"))
    r.do("flush")
    eq(r.ctl("probe on").stderr, module_warning("probe", "xecho_icmp"))
    eq(r.ctl("allow name from any").stderr, "")
    contains(r.ctl("check name from ::1 dev lo", 1).stdout, 'run "modprobe xecho_icmp"')
    modprobe("xecho_icmp")
    eq(r.ctl("apply -", input="probe on\nlink * clnp on").stderr,
       module_warning("clnp", "xecho_clnp"))


@case
def apply_and_save_agree_with_netlink_on_every_line():
    r = Router()
    r.apply(many(3))
    eq(r.ctl("apply -", input=EVERY_LINE_TEXT).stdout, "")
    eq((r.lines(), r.generation()), (list(EVERY_LINE.values()), 2))
    eq(r.ctl("save").stdout, EVERY_LINE_TEXT)
    eq([line["text"] for line in json.loads(r.ctl("-j save").stdout)["lines"]], list(EVERY_LINE))
    r.ctl("apply -", input=EVERY_LINE_TEXT + EVERY_KEY_TEXT + "rate off")
    eq(r.lines(), [{"type": "rate", "rate-total": 0}])
    eq(r.ctl("apply -", input="").stderr,
       "xechoctl: warning: stdin has no lines, so the policy is now empty\n")
    eq(r.ctl("apply -", input="").stderr, "")
    eq(r.lines(), [])


@case
def files_as_people_save_them_give_the_same_policy():
    r = Router()
    for name, data in AS_SAVED.items():
        r.do("flush")
        r.ctl("apply -", input=data)
        eq(r.lines(), list(EVERY_LINE.values()), name)


@case
def save_round_trips_any_link_name():
    r = Router()
    names = [b"%c%c" % (byte, byte) for byte in range(1, 256) if byte not in b"/: \t\n\v\f\r\xa0"]
    names += [word.encode() for word in (
        "dev", "accept", "from", "-j", "a#b", "a*b", "x" * 15 + "*", "\\x41", "\"\\x41", "\u00e9",
        "\u202e", "\ufeffa", "\u2003", "\u201ca\u201d", "$(a)")]
    r.apply([{"type": "link", "dev": name + b"\0", "accept": 0} for name in names])
    before, path = r.lines(), tmpdir() / "policy"
    with open(path, "wb") as file:
        r.ctl("save", stdout=file)
    assert not set(path.read_text()) & set("\x1b\x7f\x9b\u202e")
    r.do("flush")
    r.ctl(["apply", path])
    eq((r.lines(), len(before)), (before, len(names)))


@case
def single_lines_merge_and_are_taken_back():
    r = Router()
    r.ctl("allow name,index from 192.0.2.0/24")
    r.ctl("allow address from 192.0.2.0/24")
    r.ctl("delete allow index from 192.0.2.0/24")
    eq(r.ctl("delete allow index from 192.0.2.0/24", 2).stderr,
       "xechoctl: the policy has no such line\n")
    eq(r.lines(), [allow("name,address", "192.0.2.0/24")])
    r.ctl("flush")
    eq(r.lines(), [])


@case
def it_warns_when_linuxs_responder_is_on_too():
    r = Router()
    r.ns.sysctl("net.ipv4.icmp_echo_enable_probe", 1)
    eq(r.ctl("probe off").stderr, "")
    contains(r.ctl("probe on").stderr, "sysctl net.ipv4.icmp_echo_enable_probe=0")


@case
def it_warns_of_a_link_that_the_line_will_not_match():
    r = Router()
    r.ns.ip("link add eth0 type dummy\nlink property add dev eth0 altname uplink")
    altname = 'warning: "uplink" is only an altname, which lines do not match; write "eth0"\n'
    eq(r.ctl("link uplink accept off").stderr, "xechoctl: " + altname)
    eq(r.ctl("allow name from any dev gre0").stderr,
       'xechoctl: warning: there is no link "gre0"; the line will hold once there is one\n')
    # To ask for that name by ioctl would have loaded a module that makes the link.
    eq(sorted(r.links()), ["eth0", "lo"])
    eq(r.ctl("link eth0 accept on").stderr + r.ctl("link wan* accept on").stderr, "")
    eq(r.ctl("apply -", input="link later accept on\nallow name from any dev uplink\n").stderr,
       'xechoctl: stdin:1: warning: there is no link "later"; the line will hold once there is '
       f"one\nxechoctl: stdin:2: {altname}"
       'xechoctl: stdin:2: warning: PROBE is allowed but not switched on; add "probe on"\n')
    eq(len(r.lines()), 2)


@case
def with_strict_a_warning_changes_nothing():
    r = Router()
    r.ns.ip("link add br0 type bridge\nlink add eth0 master br0 type dummy\n"
            "link add name a,b type dummy")
    contains(r.ctl("--strict apply -", 2, input="rate 5\nlink eth0 accept off").stderr,
             'stdin:2: error: "accept off" has no effect on "eth0", a port whose requests come in '
             'on "br0"')
    contains(r.ctl("--strict link eth0,br0 domain x", 2).stderr, "looks like a list")
    eq(r.generation(), 0)
    eq(r.ctl("--strict apply -", input="link a,b domain x").stderr, "")
    eq(r.links()["a,b"]["domain"], "x")


@case
def all_is_saved_as_its_kinds():
    r = Router()
    r.ctl("apply -", input="allow all from any\nallow ALL from ::/0\nallow all from 49.0001\n")
    eq(r.ctl("save").stdout, "allow name,index,address,neighbor,clnp from any\n"
       "allow name,index,address,neighbor from ::/0\nallow clnp from 49.0001\n")
    r.do("line-del", line=allow("name", "any"))
    r.ctl("delete allow all from any")
    eq([line["family"] for line in r.lines()], ["ipv6", "nsap"])


@case
def a_failed_apply_names_the_first_bad_line_and_changes_nothing():
    r, path = Router(), tmpdir() / "policy"
    r.apply([PROBE_ON])
    for text, error in [
        (rules(700) + "\n# gone\ndelete probe\n" + rules(700), "703: the policy has no such line"),
        ("delete probe\n" + "delete rate\n" * 700, "1: the policy has no such line"),
        ("rate 5\ndelete rate 6\nnonsense\n", "2: the policy has no such line"),
        (rules(700) + "probe\n", "701: expected on or off, found the end of the line"),
    ]:
        path.write_text(text)
        eq(r.ctl(["apply", path], 2).stderr, f"xechoctl: {path}:{error}\n")
    r.ctl("apply --check -", input="rate 5")
    eq((r.lines(), r.generation()), ([PROBE_ON], 1))


@case
def a_killed_apply_changes_nothing_and_frees_its_transaction():
    r, path = Router(), tmpdir() / "policy"
    r.apply([PROBE_ON])
    # Its warning meets a pipe that is full, which holds it just before the commit.
    path.write_text(rules(500) + "link later accept off\n")
    reader, writer = os.pipe()
    defer(os.close, reader)
    defer(os.close, writer)
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
    apply = r.ns.daemon(["xechoctl", "apply", path], stderr=writer)
    wait_for(lambda: "pipe_write" in Path(f"/proc/{apply.pid}/wchan").read_text(), "it to block")
    for _ in range(constant("kmod/core/transaction.h", "XECHO_MAX_TRANSACTIONS") - 1):
        Client(r.ns).begin()
    contains(r.ctl("apply -", 2, input="").stderr, "too many applies")
    eq(apply.stop(signal.SIGKILL), -signal.SIGKILL)
    r.begin()
    eq((r.lines(), r.generation()), ([PROBE_ON], 1))


@case
def of_concurrent_applies_one_is_left_whole():
    r, folder = Router(), tmpdir()
    texts = [rules(1000, first) for first in (0, 500, 1000)]
    for number, text in enumerate(texts):
        (folder / str(number)).write_text(text)
    applies = [r.ns.daemon(["xechoctl", "apply", path]) for path in folder.iterdir()]
    eq([apply.wait() for apply in applies], [0, 0, 0])
    assert r.ctl("save").stdout in texts
    eq(r.generation(), 3)


@case
def an_ordinary_user_may_look_but_not_change():
    r = Router()
    r.apply([PROBE_ON])
    eq(r.ctl("save", user=65534).stdout, "probe on\n")
    contains(r.ctl("flush", 2, user=65534).stderr, "needs CAP_NET_ADMIN")
    contains(r.ctl("apply -", 2, input="rate 1", user=65534).stderr, "needs CAP_NET_ADMIN")
    eq(r.lines(), [PROBE_ON])


@case
def a_namespace_can_be_named():
    here, there = Router(), Router()
    here.ctl(f"-n {there.ns} rate 7")
    eq((here.lines(), there.lines()), ([], [{"type": "rate", "rate-total": 7}]))
    metrics = here.ctl(f"--netns {there.ns} stats --prometheus").stdout
    contains(metrics, f'xecho_policy_lines{{netns="{there.ns}"}} 1\n')
    contains(metrics, f'xecho_link_requests_total{{netns="{there.ns}",link="lo",result="silent"}}')


@case
def show_and_stats_read_the_kernel():
    r = Router()
    modprobe("xecho_icmp")
    eq(r.ctl("show").stdout.splitlines()[-1], "policy: generation 0, 0 lines")
    r.ns.ip("link add red type vrf table 10\nlink add eth0 master red type dummy")
    r.apply([PROBE_ON, allow("name", "any"), {"type": "link", "dev": "eth*", "domain": "lab"}])
    contains(r.ctl("show").stdout, "\neth0            red        lab        on     on      off ")
    shown = json.loads(r.ctl("-j show").stdout)
    eq(shown["protocols"]["probe"], {"enabled": True, "module": "xecho_icmp", "loaded": True})
    eq([link["name"] for link in shown["links"]], ["lo", "red", "eth0"])
    contains(r.ctl("stats").stdout, "\n0               allow name from any\n")
    eq(json.loads(r.ctl("-j stats").stdout)["requests"]["probe"],
       dict.fromkeys(r.spec.enums["verdict"], 0))


@case
def check_says_what_would_happen_and_which_line_decides():
    r = Router()
    modprobe("xecho_icmp")
    r.ns.ip("link add eth0 type dummy\nlink add eth1 type dummy\nlink add wan0 type dummy\n"
            "link property add dev eth0 altname an-altname-of-some-length")
    eq(r.ctl("check name from ::1 dev lo target lo", 1).stdout, "no answer: probe is off\n")
    r.ctl("apply -", input="probe on\nallow name,index from 192.0.2.0/24\nlink eth1 by-name off\n"
                           "link wan* accept off domain out\n")
    answered = "answered\n  line: allow name,index from 192.0.2.0/24\n"
    wan = "  line: link wan* accept off domain out\n"
    for request, status, output in [
        ("name from 192.0.2.1 dev an-altname-of-some-length", 0, answered),
        ("index from 192.0.2.1 dev eth0 target eth1", 0, answered + "target eth1: found\n"),
        ("name from 192.0.2.1 dev eth0 target eth1", 4, answered
         + "target eth1: not found: it has by-name off\n  line: link eth1 by-name off\n"),
        ("name from 192.0.2.1 dev eth0 target eth9", 4, answered
         + "target eth9: not found: there is no such link\n"),
        ("name from 192.0.2.1 dev eth0 target wan0", 4, answered
         + "target wan0: not found: it is in another security domain\n" + wan),
        ("neighbour from 192.0.2.1 dev eth0", 1, "no answer: no allow line covers it\n"),
        ("name from 192.0.2.1 dev wan0", 1, "no answer: the link has accept off\n" + wan),
        ("clnp from 49.0001.00 dev eth0", 1, "no answer: clnp is off on the link\n"),
    ]:
        eq(r.ctl(f"check {request}", status).stdout, output)
    contains(r.ctl("check name from ::1 dev eth9", 2).stderr, 'there is no link "eth9"')
    shown = json.loads(r.ctl("-j check name from 192.0.2.1 dev eth0 target eth1", 4).stdout)
    eq(shown.pop("line")["from"], "192.0.2.0/24")
    eq(shown["target"].pop("line")["text"], "link eth1 by-name off")
    eq(shown, {"answered": True, "verdict": "answered", "loaded": True, "exit_code": 4,
               "target": {"name": "eth1", "found": False, "sight": "not-by-name"}})


@case
def monitor_shows_each_change():
    r = Router()
    text, events = (r.ns.daemon(f"xechoctl {j} monitor", "start") for j in ("", "-j"))
    r.do("line-add", line=PROBE_ON)
    r.do("line-del", line={"type": "probe"})
    r.apply(many(2))
    r.do("flush")
    for monitor, number in (text, signal.SIGINT), (events, signal.SIGTERM):
        monitor.wait_output("flush")
        eq(monitor.stop(number), 0)
    eq(text.stdout, "generation 0: start, 0 lines\ngeneration 1: probe on\n"
       "generation 2: delete probe\ngeneration 3: apply, 2 lines\ngeneration 4: flush, 0 lines\n")
    shown = [json.loads(line) for line in events.stdout.splitlines()]
    eq([event["event"] for event in shown], ["start", "add", "delete", "apply", "flush"])
    eq(shown[1], {"event": "add", "generation": 1, "line_count": 1,
                  "line": {"type": "probe", "enabled": True, "text": "probe on"}})


@case
def monitor_says_when_it_fell_behind_and_ends_with_the_module():
    r = Router()
    modprobe("xecho_icmp")
    monitor = r.ns.daemon("xechoctl monitor", "start")
    monitor.signal(signal.SIGSTOP)
    wait_for(lambda: ") T " in Path(f"/proc/{monitor.pid}/stat").read_text(), "it to stop")
    # No message takes less than 512 bytes of its socket's buffer.
    count = int(Path("/proc/sys/net/core/rmem_default").read_text()) // 512
    r.socket.send(b"".join(r.message("flush", 0) for _ in range(count)))
    monitor.signal(signal.SIGCONT)
    monitor.wait_output(f"generation {count}: lost, 0 lines")
    r.do("line-add", line=PROBE_ON)
    monitor.wait_output(f"generation {count + 1}: probe on")
    run("rmmod xecho_icmp xecho")
    eq(monitor.wait(), 2)
    eq(monitor.stderr, "xechoctl: the kernel module xecho was unloaded\n")
    modprobe("xecho")


main()
