# SPDX-License-Identifier: GPL-2.0
"""Runs canned.c, the xechoctl whose kernel and links are files."""

import struct

from lib import genl, program, run, tmpdir

SPEC = genl.Spec("xecho")
RTM_NEWLINK, NLMSG_DONE = 16, 3
IFLA_IFNAME, IFLA_MASTER, IFLA_LINKINFO, IFLA_PROP_LIST, IFLA_ALT_IFNAME = 3, 10, 18, 52, 53
IFLA_INFO_KIND = 1
# The hardware types of the links that are not Ethernet.
ARPHRD = {"tun": 0xFFFE, "lo": 772}


def _message(kind, body):
    return genl.HEADER.pack(genl.HEADER.size + len(body), kind, 0, 1, 0) + body


def _text(kind, text):
    return genl.attribute(kind, text.encode() + b"\0")


def _link(ifindex, name, names, master=None, kind="dummy", altname=None):
    body = struct.pack("2xHi8x", ARPHRD.get(kind if name != "lo" else name, 1), ifindex)
    body += _text(IFLA_IFNAME, name)
    body += genl.attribute(IFLA_LINKINFO, _text(IFLA_INFO_KIND, kind))
    if master:
        body += genl.attribute(IFLA_MASTER, struct.pack("I", names.index(master) + 1))
    if altname:
        body += genl.attribute(IFLA_PROP_LIST, _text(IFLA_ALT_IFNAME, altname))
    return _message(RTM_NEWLINK, body)


def canned(command, code, answers, links={"lo": {}}, **options):
    """ANSWERS has the messages for each operation, and LINKS each link's master, kind, altname."""
    folder = tmpdir()
    for operation, messages in answers.items():
        number = SPEC.operations[operation.replace("_", "-")]["value"]
        (folder / str(number)).write_bytes(b"".join(
            _message(99, bytes([number, 1, 0, 0]) + SPEC.encode("xecho", {"generation": 7, **body}))
            for body in messages))
    (folder / "links").write_bytes(b"".join(
        _link(ifindex, name, list(links), **more)
        for ifindex, (name, more) in enumerate(links.items(), 1)) + _message(NLMSG_DONE, bytes(4)))
    (folder / "xechoctl").symlink_to(program("policy/canned"))
    return run([folder / "xechoctl", *command.split()], code,
               env={"XECHO_CANNED": str(folder)}, **options)
