# SPDX-License-Identifier: GPL-2.0
"""What a word means to ping8473, given the file that a daemon would publish."""

import fcntl
import json
import os
from pathlib import Path

from clnp.bed import System
from lib import case, cases, contains, defer, eq, fixture, main, modprobe, tmpdir

FOLDER = Path("/run/xecho-isis")
NOBODY = 65534


def net(number, area="49.0001"):
    return f"{area}.0000.0000.{number:04x}.00"


NAMES = rf"""
    vrf default
    router core-b {net(2)} {net(2, "49.0009")}
    router cafe {net(3)}
    router {net(2)} {net(4)}
    router 0000.0000.0002 {net(5)}
    router Edge {net(6)}
    router edge {net(7)}
    router "" {net(8)}
    router "a b\x1b[2J" {net(9)}
    router 49.01 {net(10)}
    router listed {net(11)}
    router one {net(12)}
    router other {net(12, "49.0002")}
    a-later-keyword with words
    vrf red
    router core-b {net(13)}
    vrf default
    router core-b {net(2, "49.0008")}
    """ + "".join(f"router crowd {net(number)}\n" for number in range(100, 130))


def publish(ns, text, lock=fcntl.LOCK_EX):
    FOLDER.mkdir(exist_ok=True)
    path = FOLDER / f"{ns.path.stat().st_ino}.{os.urandom(4).hex()}"
    path.write_text(text)
    defer(path.unlink)
    file = open(path, "r+")
    defer(file.close)
    fcntl.lockf(file, lock)


@fixture
def host():
    ns = System("host").ns
    modprobe("vrf", "dummy")
    ns.ip("""link add red type vrf table 1
             link add blue type vrf table 2
             link add d0 master red type dummy""")
    publish(ns, NAMES)
    return ns


@fixture
def hosts():
    path = tmpdir() / "hosts"
    path.write_text(f"{net(99)} listed\n{net(6)} from-the-file\n")
    return path


def ping(*words, **options):
    """CLNP is on no link, so it ends when it has shown whom it would ping."""
    return host().run(["ping8473", "--hosts", hosts(), *words], 2, **options)


@cases(name=("core-b", net(2), "core-b"), any_case=("CORE-B", net(2), "core-b"),
       exact_case=("edge", net(7), "edge"), short_hex=("cafe", net(3), "cafe"),
       unknown_hex=("beef", "be.ef", None), dotted_hex=("49.01", "49.01", None),
       net_before_name=(net(2), net(2), "core-b"),
       system_id_before_name=("0000.0000.0002", net(2), "core-b"),
       system_id_without_dots=("000000000008", net(8), None),
       unknown_system_id=("0000.0000.0fff", "00.0000.000f.ff", None),
       second_area=("49.0009.0000.0000.0002.1e", "49.0009.0000.0000.0002.1e", "core-b"),
       hosts_file_first=("listed", net(99), "listed"),
       shown_by_the_hosts_file=("Edge", net(6), "from-the-file"),
       vrf=("-I red core-b", net(13), "core-b"), in_a_vrf=("-I d0 core-b", net(13), "core-b"),
       in_no_vrf=("-I lo core-b", net(2), "core-b"), numeric=("-n core-b", net(2), None))
def a_word_means(example):
    start = json.loads(ping("-j", *example[0].split()).stdout.splitlines()[0])["detail"]
    eq((start["nsap"], start.get("name")), example[1:])


@cases(case=("EDGE", [f"{net(6)}  Edge", f"{net(7)}  edge"]),
       system_id=("0000.0000.000c", [f"{net(12)}  one", f"{net(12, '49.0002')}  other"]),
       many=("crowd", [*(f"{net(number)}  crowd" for number in range(100, 120)),
                       'and more, which "xecho-isis --print" lists']))
def an_ambiguous_word_is_an_error_that_lists_the_candidates(example):
    first, *rest = ping(example[0]).stderr.splitlines()
    contains(first, f'"{example[0]}" is ambiguous')
    eq([line.removeprefix("ping8473:").strip() for line in rest], example[1])


@case
def an_unknown_system_id_gets_a_hint():
    contains(ping("0000.0000.0fff").stderr, "IS-IS knows no such system ID here")


@case
def a_vrf_without_is_is_has_no_names():
    contains(ping("-I", "blue", "Edge").stderr, '"Edge"')


@case
def a_name_is_escaped():
    contains(ping(net(9)).stdout, r"(a b\x1b[2J)")


@case
def a_lock_that_any_user_could_take_does_not_revive_a_file():
    publish(host(), f"router ghost {net(1)}\n", fcntl.LOCK_SH)
    contains(ping("ghost", user=NOBODY).stderr, '"ghost" is neither')


@case
def a_damaged_file_does_not_stand_in_the_way():
    publish(host(), "router short 49.00\n")
    result = ping("core-b")
    contains(result.stderr, 'expected a NET with a system ID, found "49.00"')
    contains(result.stdout, net(2))


main()
