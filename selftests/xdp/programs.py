# SPDX-License-Identifier: GPL-2.0
"""Putting XDP programs on links, and reading what xecho's has judged."""

from collections import Counter
from pathlib import Path

from lib import Netns, defer, fixture, modprobe, run, wait_for
from lib.genl import Family
from lib.netns import hide_names
from lib.proc import BUILD

OBJECTS = BUILD / "obj/selftests/xdp"
BPFFS = Path("/sys/fs/bpf")
SHOW_TAGS = "txvlan off tx-vlan-stag-hw-insert off"


@fixture
def load_module() -> None:
    """Also mounts a bpffs, as systemd does. The programs that are pinned there go with it."""
    modprobe("xecho_xdp")
    # In mounts of this process's own, so that no other copy keeps the bpffs alive.
    hide_names()
    # A program's hold on the module ends a grace period after its link or its pin does.
    defer(wait_for, lambda: Path("/sys/module/xecho_xdp/refcnt").read_text() == "0\n",
          "the last program to end")
    run(["mount", "-t", "bpf", "bpf", BPFFS])
    defer(run, ["umount", BPFFS])


def plain(link: str, name: str, mode: str = "xdpdrv", source: str = "others") -> str:
    """The ip(8) line that gives LINK to one of the tests' programs alone."""
    return f"link set dev {link} {mode} object {OBJECTS}/{source}.bpf.o program {name}\n"


def prepare_peer(peer: Netns, link: str, program: str = "pass") -> None:
    """A veth takes what XDP sends only if it has a program itself."""
    peer.run(f"ethtool -K {link} {SHOW_TAGS}")
    peer.ip(plain(link, program))


def counters(family: Family, path: str = "requests") -> Counter[tuple[str, str]]:
    """By protocol and verdict: all requests, or those of the path "xdp"."""
    return Counter({(protocol["id"], entry["verdict"]): entry[path]
                    for protocol in family.do("status-get")["protocol"]
                    for entry in protocol["counter"]})
