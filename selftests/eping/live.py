# SPDX-License-Identifier: GPL-2.0
"""The live table, as tmux shows it. See office.py for the network."""

import os
import re
import select
import signal

from lib import case, contains, defer, eq, main, matches, program, run, wait_for
from lib.ktap import on_failure
from office import Office

NUMBER = r"[\d.]+"


class Terminal:
    def __init__(self, office, arguments, locale="C.UTF-8"):
        self.tmux = ["tmux", "-u", "-f", "/dev/null", "-S", office.files / "tmux"]
        self.pid_file = office.files / "pid"
        office.host.run([*self.tmux, "new-session", "-d", "-x", 100, "-y", 12,
                         "env", f"LC_ALL={locale}", "NO_COLOR=", "PS1=$ ", "sh"])
        defer(run, [*self.tmux, "kill-server"], None)
        on_failure(self.screen)
        self.type(f"sh -c 'echo $$ >{self.pid_file}; exec \"$@\"' - {program('eping')} --watch "
                  f"-i 0.05 -W 100 {arguments}; echo exit $?", "Enter")

    def command(self, *words):
        return run([*self.tmux, *words]).stdout

    def type(self, *keys):
        self.command("send-keys", *keys)

    def screen(self):
        return self.command("capture-pane", "-p")

    def shows(self, pattern):
        return wait_for(lambda: re.search(pattern, self.screen(), re.M), pattern).string

    def state(self):
        """Whether the alternate screen is on, and whether the cursor shows."""
        return self.command("display-message", "-p", "#{alternate_on}#{cursor_flag}").strip()

    def signal(self, number):
        os.kill(int(self.pid_file.read_text()), number)


@case
def the_worst_come_first_and_the_terminal_is_restored():
    office = Office()
    terminal = Terminal(office, "192.0.2.2 lo eth2 eth9")
    screen = terminal.shows(r"name lo .*[▁-█]{5}").splitlines()
    eq(screen[0], "3 targets: 1 up, 1 down, 1 with an error")
    eq(screen[1].split(), "TARGET STATE SINCE LOSS LAST AVG P95 JITTER RECENT".split())
    for line, row in zip(screen[2:], ["eth9 no such interface", "eth2 down",
                                      r"lo +up \(IPv4, IPv6\)"]):
        matches(line, rf"^192.0.2.2 name {row} +\d+s +0%( +{NUMBER}){{4}} [▁-█]+$")
    matches(terminal.command("capture-pane", "-p", "-e"), "\033\\[33mdown")
    office.router.ip("link set eth2 up")
    terminal.shows(r"eth9 .*\n.* lo .*\n.* eth2 up")
    eq(terminal.state(), "10")
    terminal.signal(signal.SIGINT)
    contains(terminal.shows("^exit 4"), "3 targets: 2 up, 1 with an error")
    eq(terminal.state(), "01")


@case
def it_fits_and_follows_the_window():
    terminal = Terminal(Office(), "192.0.2.2 lo index 20-48 name 界面界面界面界面界面界面界面界面界面")
    terminal.shows(r"\A31 targets: 1 up, 30 with an error \(worst 9 shown\)")
    terminal.command("resize-window", "-x", 50, "-y", 6)
    screen = terminal.shows(
        rf"\A31 targets.*\nTARGET +STATE +LOSS +AVG\n(192.* 0% +{NUMBER}\n){{3}}Times")
    eq(len(screen.splitlines()), 6)
    terminal.command("resize-window", "-x", 92, "-y", 40)
    lines = terminal.shows(r"JITTER[\s\S]*\.\.[界面]+ +malformed query[\s\S]*name lo").splitlines()
    wide = next(line for line in lines if "界" in line)
    eq(wide.index("malformed") + len(re.findall("[界面]", wide)), lines[1].index("STATE"))
    terminal.command("resize-window", "-x", 3, "-y", 2)
    terminal.shows(r"\A.{0,3}\n.{0,3}\n\Z")
    terminal.command("resize-window", "-x", 80, "-y", 12)
    terminal.shows(r"\A31 targets.*worst 9")


@case
def losses_and_hints_are_shown_without_utf8_too():
    office = Office()
    terminal = Terminal(office, "-W 0.2 192.0.2.2 lo", locale="C")
    terminal.shows(r"up .* [-_.,=+*#x]{3,}$")
    office.router.ip("address flush dev eth0")
    terminal.shows(rf"no answer +\d+s +\d+% +-( +{NUMBER}){{3}} .*xxx\n.*not answer ping")
    terminal.type("C-z")
    wait_for(lambda: terminal.state() == "01", "the ordinary screen")
    contains(terminal.screen(), "eping: 192.0.2.2 does not answer ping")
    terminal.type("fg", "Enter")
    terminal.shows("TARGET")
    terminal.type("C-c")
    terminal.shows("^state: no answer")


@case
def timestamps_ask_for_lines_and_a_hangup_ends_the_run():
    office = Office()
    office.list.write_text("192.0.2.2 lo\n")
    terminal = Terminal(office, f"-D -F {office.list}")
    terminal.shows(r"^\[[\d.]+\] 192.0.2.2 name lo: up")
    eq(terminal.state(), "01")
    process = os.pidfd_open(int(terminal.pid_file.read_text()))
    defer(os.close, process)
    terminal.command("kill-server")
    wait_for(lambda: select.select([process], [], [], 0)[0], "eping to end")


main()
