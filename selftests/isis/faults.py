# SPDX-License-Identifier: GPL-2.0
"""xecho-isis with bad arguments, and with a socket that does not behave like isisd's."""

from isis.tables import Table, Watch
from isis.vty import DATABASE, SUCCESS, Vty, canned, crowd, instance
from lib import Daemon, case, cases, contains, eq, main, run, tmpdir, wait_for


def once(vty, status=0):
    return run(["xecho-isis", "--print", "--vty", vty.path], status)


@cases(operand=("isisd.vty", "a socket follows --vty"),
       both=("--print --watch", "choose --print or --watch"),
       empty_path=("--vty ''", "1 to 107 bytes"),
       long_path=("--vty /" + "x" * 107, "1 to 107 bytes"),
       interval=("-i 0", "from 0.01s to"), timeout=("-W never", "from 0.1s to"))
def bad_usage_is_explained(example):
    contains(run(f"xecho-isis {example[0]}", 2).stderr, example[1])


@case
def a_missing_socket_is_reported_once_and_awaited():
    path = tmpdir() / "isisd.vty"
    contains(run(["xecho-isis", "--print", "--vty", path], 2).stderr, "is isisd running?")
    watch = Watch(path)
    watch.wait_output("is isisd running")
    path.symlink_to(canned().path)
    watch.expect({"area 49.0001": set()})
    eq(watch.stderr.count("is isisd running"), 1)


@cases(hangs_up=(None, "isisd has closed its socket"),
       another_daemon=(b"% Unknown command\x1b[2J\n\0\0\0\2",
                       r"Unknown command\x1b[2J; is it isisd's socket?"),
       endless=(b"x" * (65 << 20), "is over 64 MiB"),
       bad_system_id=(b"System Id : 12\n" + SUCCESS, '"12" is not a system ID'))
def a_bad_answer_is_an_error(example):
    contains(once(Vty(lambda command: example[0]), 2).stderr, example[1])


NEIGHBOR = " r\n    Interface: e0, Level: 2, State: Up, Expires in 1s\n\n"
ROW = "r.00-00  51  0x00000001  0x9730  1132  0/0/0\n"


@cases(instances=("summary", "", instance(vrf="all"), 256),
       adjacencies=("neighbor", "", NEIGHBOR, 4096),
       host_names=("hostname", "", "2      0000.0000.0002 r2\n", 65536),
       lsps=("database", DATABASE, ROW, 65536))
def each_table_has_its_limit(example):
    command, heading, entry, limit = example
    once(canned(**{command: heading + entry * limit}))
    contains(once(canned(**{command: heading + entry * (limit + 1)}), 2).stderr,
             f"more than {limit} ")


@case
def spare_next_hops_give_way_before_the_kernels_table_is_full():
    eq(once(crowd(3)).stdout.count("system "), 3 * 3 * 2)
    result = once(crowd(11000))
    eq((result.stdout.count("system "), result.stderr), (11000 * 3, ""))


@case
def an_isisd_without_an_instance_is_pointed_out():
    result = once(canned(summary="vrf : default\nNumber of areas : 1\nArea 1:\n  Level-2:\n"))
    eq(result.stdout, "\n")
    contains(result.stderr, 'no "router isis" with a "net"')


@cases("all", "a | include b")
def a_vrf_that_would_change_a_command_is_not_asked_about(name):
    vty = canned(summary=instance(vrf=name))
    eq(Table(once(vty).stdout.strip()).routes, {})
    eq(vty.commands, ["show isis vrf all summary", "show isis vrf all neighbor detail"])


@case
def text_from_the_network_is_escaped():
    row = ROW.replace("r.", "0000.0000.0002.")
    lsp = DATABASE + row + "  Area Address: 49.0001\n  Hostname: a\x1b[2J\r\xff\n"
    contains(once(canned(database=lsp)).stdout, r'router "a\x1b[2J\x0d\xff" 49.0001.')


@case
def a_signal_ends_the_wait_for_an_answer():
    vty = Vty(lambda command: b"")
    daemon = Daemon(["xecho-isis", "--watch", "-W", "1h", "--vty", vty.path])
    wait_for(lambda: vty.commands, "a command")
    eq((daemon.stop(), daemon.output), (0, ""))


main()
