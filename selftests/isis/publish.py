# SPDX-License-Identifier: GPL-2.0
"""The life of the file through which names reach ping8473. It needs no kernel module."""

import os
import signal
import socket
from pathlib import Path

from isis.vty import DATABASE, canned
from lib import Netns, case, contains, defer, eq, fixture, main, run, tmpdir, wait_for
from lib.netns import NAMES, hide_names

FOLDER = Path("/run/xecho-isis")


@fixture
def private_run():
    hide_names()
    run("mount -t tmpfs -o mode=755 tmpfs /run")
    NAMES.mkdir()


def namespace(name):
    private_run()
    return Netns(name)


def serve(ns, name, number, **options):
    """A daemon whose isisd knows one router."""
    vty = canned(database=f"{DATABASE}0000.0000.000{number}.00-00  51  0x1  0x1  1  0/0/0\n"
                          f"  Area Address: 49.0001\n  Hostname: {name}\n")
    daemon = ns.daemon(["xecho-isis", "--vty", vty.path], **options)
    wait_for(lambda: knows(ns, name), f"the name {name}")
    return daemon


def knows(ns, name):
    return "is neither" not in ns.run(f"ping8473 {name}", 2).stderr


@case
def only_root_can_write_and_all_can_read_whatever_the_umask():
    serve(namespace("a"), "first", 2, umask=0o077)
    eq([oct(path.stat().st_mode & 0o7777) for path in (FOLDER, *FOLDER.iterdir())],
       ["0o755", "0o644"])


@case
def names_stay_in_their_namespace():
    left, right = namespace("left"), namespace("right")
    serve(left, "first", 2)
    serve(right, "second", 3)
    eq([knows(left, "first"), knows(left, "second"), knows(right, "first")], [True, False, False])


@case
def two_daemons_can_share_a_namespace():
    ns = namespace("a")
    serve(ns, "twin", 2)
    serve(ns, "twin", 3)
    wait_for(lambda: "is ambiguous" in ns.run("ping8473 twin", 2).stderr, "both routers")
    eq(ns.run("ping8473 --nagios twin", 3).stdout,
       "PING8473 UNKNOWN - the host name is ambiguous\n")


@case
def names_end_with_the_daemon_and_the_next_one_tidies_up():
    ns = namespace("a")
    serve(ns, "first", 2).stop(signal.SIGKILL)
    assert not knows(ns, "first")
    leftover, = FOLDER.iterdir()
    daemon = serve(ns, "second", 2)
    assert not leftover.exists()
    daemon.signal(signal.SIGHUP)
    eq(daemon.stop(), 0)
    eq(list(FOLDER.iterdir()), [])


@case
def a_daemon_that_hangs_holds_up_no_ping():
    ns = namespace("a")
    serve(ns, "first", 2).signal(signal.SIGSTOP)
    assert knows(ns, "first")


@case
def it_is_ready_before_isisd_is():
    ns, path = namespace("a"), tmpdir() / "notify"
    manager = ns.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    manager.bind(os.fspath(path))
    ns.daemon(["xecho-isis", "--vty", path.with_name("absent")], env={"NOTIFY_SOCKET": str(path)})
    eq(manager.recv(100), b"READY=1")


@case
def it_does_not_start_if_it_cannot_write():
    ns = namespace("a")
    FOLDER.mkdir(exist_ok=True)
    run(f"mount -t tmpfs -o ro tmpfs {FOLDER}")
    defer(run, f"umount {FOLDER}")
    contains(ns.run(["xecho-isis", "--vty", canned().path], 2).stderr,
             f"cannot write names to {FOLDER}: Read-only")


main()
