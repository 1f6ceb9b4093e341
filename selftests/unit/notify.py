# SPDX-License-Identifier: GPL-2.0
"""The daemons tell a service manager, which the test plays, when they are ready."""

import select
import socket

from lib import ROOT, Netns, cases, contains, eq, fixture, main, matches, tmpdir

DAEMONS = "mpingd", "icnfwd", "ilpingd"
LAST = "127.0.0.1", 7002
# Each has two listeners, of which the second is at LAST. The client asks that one.
CONFIGS = {
    "mpingd": "listen 127.0.0.1:7001\nlisten 127.0.0.1:7002\n",
    "icnfwd": "name /r1\nlisten udp://127.0.0.1:7001\nlisten tcp://127.0.0.1:7002\n",
    "ilpingd": "address test.node\npeer alice token-env ILPING_TOKEN\n"
               "listen http://127.0.0.1:7001\nlisten btp+ws://127.0.0.1:7002\n",
}
CLIENTS = {
    "mpingd": "mping --info -p 7002 127.0.0.1",
    "icnfwd": "icnping -c 1 --via tcp://127.0.0.1:7002 /r1",
    "ilpingd": "ilping -c 1 -u --via btp+ws://127.0.0.1:7002 test.node",
}
TOKENS = {"ILPING_TOKEN": "alice-token", "PARENT": "parent-token"}

# So that icnfwd makes its key only once.
state = fixture(tmpdir)


class Manager:
    def __init__(self, name=None):
        self.ns, self.name = Netns("service"), name or str(tmpdir() / "notify")
        self.sock = self.ns.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.sock.bind(self.name.replace("@", "\0"))

    def start(self, daemon, more=""):
        path = tmpdir() / "conf"
        path.write_text(CONFIGS[daemon] + more)
        return self.ns.daemon([daemon, "-f", path], env={
            **TOKENS, "NOTIFY_SOCKET": self.name, "STATE_DIRECTORY": str(state())})

    def ready(self):
        eq(self.sock.recv(4096), b"READY=1")

    def heard_nothing(self):
        eq(select.select([self.sock], [], [], 0)[0], [], "a message")

    def ask(self, daemon):
        self.ns.run(f"{CLIENTS[daemon]} -W 60", env=TOKENS)

    def occupy(self, kind, address=LAST):
        sock = self.ns.socket(socket.AF_INET, kind)
        sock.bind(address)
        return sock


@cases(*DAEMONS)
def once_ready_it_answers(daemon):
    manager = Manager()
    process = manager.start(daemon)
    manager.ready()
    manager.ask(daemon)
    eq(process.stop(), 0)
    manager.heard_nothing()


@cases(short="@manager", longest="@" + "m" * 107)
def the_socket_may_be_abstract(name):
    manager = Manager(name)
    manager.start("mpingd")
    manager.ready()


@cases(*DAEMONS)
def a_bad_file_is_never_ready(daemon):
    manager = Manager()
    process = manager.start(daemon, "nonsense\n")
    eq(process.wait(), 2)
    contains(process.stderr, "nonsense")
    manager.heard_nothing()


@cases(*DAEMONS)
def a_busy_port_is_never_ready(daemon):
    manager = Manager()
    manager.occupy(socket.SOCK_DGRAM)
    manager.occupy(socket.SOCK_STREAM).listen()
    process = manager.start(daemon)
    eq(process.wait(), 2)
    matches(process.stderr, "7002.* in use")
    manager.heard_nothing()


@cases("refuses", "hangs")
def ilpingd_does_not_wait_for_a_parent_that(behaviour):
    manager = Manager()
    parent = manager.occupy(socket.SOCK_STREAM, ("127.0.0.1", 7003))
    if behaviour == "hangs":
        parent.listen()
    manager.start("ilpingd", "parent btp+ws://127.0.0.1:7003 token-env PARENT\ntimeout setup 600\n")
    manager.ready()
    manager.ask("ilpingd")


@cases(absent=("@nobody", "Connection refused"), relative=("notify", "expected /PATH or @NAME"),
       too_long=("@" + "m" * 108, "the name is too long"))
def an_unusable_socket_is_logged_and_the_daemon_serves(fault):
    manager = Manager()
    manager.name, reason = fault
    manager.start("mpingd").wait_output(f"NOTIFY_SOCKET={manager.name}: {reason}$")
    manager.ask("mpingd")


@cases(*DAEMONS)
def the_unit_waits_for_it(daemon):
    unit = next(ROOT.glob(f"tools/*/{daemon}.service")).read_text()
    for line in "Type=notify", "RestrictAddressFamilies=.*AF_UNIX.*":
        matches(unit, f"^{line}$")


main()
