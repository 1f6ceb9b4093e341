# SPDX-License-Identifier: GPL-2.0
"""What eping shows, and where: files, pipes and terminals. See peer.py for the network."""

import os
import pty
import re
import select as waiting
import signal
import subprocess

from lib import case, cases, contains, defer, eq, fail, main, matches, patience, run, tmpdir
from lib.clientcheck import prometheus_samples, sample, select
from peer import ACTIVE, events, finish, peer

TIME = r"\d+\.\d{3}"


def shape(text):
    return re.sub(rf" *{TIME}(?!\d)", " T", text)


def answer(count, **reply):
    for _ in range(count):
        peer().reply(peer().request(), **reply)


def read_until(fd, wanted):
    text = ""
    while wanted not in text:
        if not waiting.select([fd], [], [], patience())[0]:
            fail(f"no {wanted!r} in {text!r}")
        text += os.read(fd, 4096).decode()
    return text


def terminal():
    master, slave = pty.openpty()
    defer(os.close, master)
    defer(os.close, slave)
    return master, slave


@case
def three_probes_by_default():
    eping = peer().start("192.0.2.2 eth1")
    answer(3)
    eq(shape(finish(eping, 0)), "".join(
        f"reply from 192.0.2.2: eth1 is up (IPv4) seq={n} time= T ms\n" for n in (1, 2, 3)) + """
--- 192.0.2.2 name eth1 ---
3 sent, 3 received, 0% loss
rtt min/avg/max/mdev = T/ T/ T/ T ms
""")
    eq(eping.stderr, "")


@case
def quiet_verbose_and_timestamps():
    for option, first in (("-q", "$"), ("-v", r"reply .* bytes=28 "),
                          ("-D", r"\[\d{10}\.\d{6}\] reply ")):
        eping = peer().start(f"{option} -c 1 192.0.2.2 eth1")
        answer(1)
        matches(finish(eping, 0), r"\A" + first)


@case
def several_targets_make_a_table():
    eping = peer().start("-c 1 192.0.2.2 index 1-2,9 2 uplink")
    for reply in {}, {"bits": 0}, {"code": 2}:
        answer(1, **reply)
    peer().error(peer().request(), 3, 1)
    eq(shape(finish(eping, 1)), """\
TARGET                 SENT  RECV  LOSS   AVG(ms)  STATE
192.0.2.2 index 1         1     1    0% T  up (IPv4)
192.0.2.2 index 2         1     1    0% T  down
192.0.2.2 index 9         1     1    0% T  no such interface
192.0.2.2 name uplink     1     0  100%         -  host unreachable

4 targets: 1 up, 1 silent, 1 down, 1 with an error
4 sent, 3 received, 25% loss, 1 error
rtt min/avg/max/mdev = T/ T/ T/ T ms
""")


@case
def watch_shows_only_changes():
    eping = peer().start("--watch -c 6 192.0.2.2 eth1")
    answer(2)
    answer(2, bits=0)
    eping.wait_output("down")
    peer().error(peer().request(), 3, 1)
    eping.wait_output("no answer")
    answer(1, bits=ACTIVE)
    eq(finish(eping, 0).split("\n\n")[0].replace("192.0.2.2 name eth1: ", "").splitlines(),
       ["up (IPv4)", "down (was: up (IPv4))", "no answer (was: down)",
        "up (no IP) (was: no answer)"])


@case
def watch_goes_on_until_stopped():
    eping = peer().start("--watch -j -W 0.001 192.0.2.2 eth1")
    for _ in range(20):
        peer().request()
    eping.wait_output("change")
    eping.signal(signal.SIGINT)
    eq([(e["seq"], e["status"]) for e in select(events(eping, 1), "change")], [(1, "no answer")])


@case
def a_sweep_goes_on_past_a_missing_route():
    eping = peer().start("-c 1 198.51.100.1 --file -", stdin=subprocess.PIPE)
    eping.process.stdin.write(b"192.0.2.2")
    eping.process.stdin.close()
    answer(1)
    contains(finish(eping, 2), "2 targets: 1 up, 1 not sent")
    matches(eping.stderr, "198.51.100.1: Network is unreachable; add a route")


@cases(INT=signal.SIGINT, TERM=signal.SIGTERM)
def a_signal_prints_the_summary(number):
    eping = peer().start("-i 100 192.0.2.2 eth1")
    answer(1, bits=0)
    eping.wait_output("is down")
    eq(eping.stop(number), 3)
    contains(eping.stdout, "1 sent, 1 received, 0% loss\nrtt ")


@cases(text="", json="-j")
def lines_are_flushed_into_a_pipe(option):
    eping = peer().start(f"{option} -c 2 192.0.2.2 eth1", stdout=subprocess.PIPE)
    answer(1)
    contains(read_until(eping.process.stdout.fileno(), "\n"), "eth1 is up")
    eping.process.stdout.close()
    answer(1)
    eq((eping.wait(), eping.stderr), (2, ""), "after the reader has left")


@case
def a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        eping = peer().start("-c 1 --prometheus 192.0.2.2", stdout=full)
    answer(1)
    eq(eping.wait(), 2)
    contains(eping.stderr, "cannot write the output: No space left")


@cases(on=({}, True), no_color=({"NO_COLOR": "1"}, False), empty=({"NO_COLOR": ""}, True),
       dumb=({"TERM": "dumb"}, False))
def colour_on_a_terminal(setting):
    env, coloured = setting
    master, slave = terminal()
    peer().start("-c 1 192.0.2.2 eth1", stdout=slave, env={"TERM": "xterm", "NO_COLOR": "", **env})
    answer(1)
    eq(re.findall("\033.*?m", read_until(master, "mdev")), ["\033[32m", "\033[0m"] * coloured)


@case
def a_long_sweep_shows_its_progress():
    master, slave = terminal()
    eping = peer().start("-i 100 -c 2 192.0.2.2 1-5", stderr=slave, env={"TERM": "xterm"})
    answer(5)
    read_until(master, "5 of 10 probes sent (50%)")
    eq(eping.stop(), 0)
    assert "\033" not in eping.stdout


@case
def a_decimal_comma_changes_nothing():
    locales = tmpdir()
    run(f"localedef -i de_DE -f ISO-8859-1 {locales}/de_DE")
    german = {"LOCPATH": str(locales), "LC_ALL": "de_DE"}
    eq(run("locale decimal_point", env=german).stdout, ",\n")
    eping = peer().start("-c 2 -i 0.05 192.0.2.2", env=german)
    answer(2)
    matches(finish(eping, 0), rf"time={TIME} ms")
    contains(run("eping -i 0,5 192.0.2.2", 2, env=german).stderr, "like 0.5")


def with_a_nasty_name(option):
    eping = peer().start(f"{option} -c 1 --file -", stdin=subprocess.PIPE)
    eping.process.stdin.write(rb'192.0.2.2 name "a\x1b[2J\"\\\x0a\xff"')
    eping.process.stdin.close()
    answer(1)
    return eping


@case
def names_stay_text():
    shown = 'a\\x1b[2J"\\\\x0a\\xff'
    eq(finish(with_a_nasty_name(""), 0).count(shown), 2)
    eq(events(with_a_nasty_name("-j"), 0)[0]["detail"]["value"], 'a\033[2J"\\\n\ufffd')
    label = shown.replace("\\", "\\\\").replace('"', '\\"')
    samples = prometheus_samples(finish(with_a_nasty_name("--prometheus"), 0))
    eq(sample(samples, "xecho_target_up", target=f"192.0.2.2 name {label}"), 1)


@case
def prometheus():
    eping = peer().start("--prometheus -c 2 192.0.2.2 eth1 eth2")
    for _ in range(2):
        answer(1, bits=0)
        peer().error(peer().request(), 3, 1)
    samples = prometheus_samples(finish(eping, 1))
    for name, values in dict(probes_sent=[2, 2], probes_received=[2, 0], probe_errors=[0, 2],
                             probe_loss_ratio=[0, 1], target_up=[0, 0],
                             target_result=[3, 1]).items():
        eq([sample(samples, f"xecho_{name}", tool="eping", target=f"192.0.2.2 name eth{n}")
            for n in (1, 2)], values, name)
    assert sample(samples, "xecho_rtt_avg_seconds") > 0


main()
