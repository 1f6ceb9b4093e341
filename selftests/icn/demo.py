# SPDX-License-Identifier: GPL-2.0
r"""ICN Ping: a diamond of forwarders, in NDN and CCNx

                       r2
                     /    \
    icnping --- r1           r4 --- an application for /video
                     \    /
                       r3

All are in the namespace icn; rN listens on 127.0.0.N, port 6363.
"""

import re
import socket
from dataclasses import dataclass

from lib import Daemon, Netns, tmpdir, tour
from lib.proc import BUILD
from lib.tour import say, show

NEXT_HOPS: dict[int, list[int]] = {4: [], 2: [4], 3: [4], 1: [2, 3]}
PING = "icnping --via udp://127.0.0.1:6363 -i 0.2 -W 20"


@dataclass
class Network:
    ns: Netns
    forwarders: dict[int, Daemon]
    application: socket.socket


def tlv(kind: int, value: bytes) -> bytes:
    return bytes([kind, len(value)]) + value


def name(uri: str) -> bytes:
    return tlv(7, b"".join(tlv(8, part.encode()) for part in uri.split("/")[1:]))


def setup() -> Network:
    ns, folder, forwarders = Netns("icn"), tmpdir(), {}
    for n, hops in NEXT_HOPS.items():
        key, path = folder / f"r{n}.key", folder / f"r{n}.conf"
        key.touch(0o600)
        key.write_bytes((BUILD / "demo" / key.name).read_bytes())
        path.write_text(f"name /example/r{n}\nkey {key}\nlisten udp://127.0.0.{n}\n"
                        f"listen unix://{folder}/r{n}.sock\n"
                        + "".join(f"route {prefix} via udp://127.0.0.{hop}\n"
                                  for hop in hops for prefix in ("/example/r4", "/video")))
        forwarders[n] = ns.daemon(["icnfwd", "-f", path])
    for forwarder in forwarders.values():
        forwarder.wait_output("ready")
    application = ns.socket(socket.AF_UNIX)
    application.connect(f"{folder}/r4.sock")
    application.send(tlv(5, name("/localhost/icnfwd/register/video")))
    application.recv(9000)
    return Network(ns, forwarders, application)


def watch(net: Network, uri: str) -> None:
    """Fetch something from the application, through r1."""
    viewer = net.ns.socket(socket.AF_INET, socket.SOCK_DGRAM)
    viewer.sendto(tlv(5, name(uri) + tlv(12, b"\xff\xff")), ("127.0.0.1", 6363))
    net.application.recv(9000)
    net.application.send(tlv(6, name(uri) + tlv(22, tlv(27, b"\0")) + tlv(23, bytes(32))))
    viewer.recv(9000)


def story(net: Network) -> None:
    say("""A forwarder answers for its own name. icnping fetches its key, checks the
        signature, and holds the path of the first reply.""")
    key = re.findall(r"sha256:\w+", show(net.ns, f"{PING} -c 2 /example/r4"))[0]
    say("The same in CCNx, for a name that an application serves, with that key pinned.")
    show(net.ns, f"{PING} -c 1 --ccnx --trust {key} /video/intro")
    say("Once someone has fetched it in NDN, the first forwarder has it in its cache.")
    watch(net, "/video/intro")
    show(net.ns, f"{PING} -c 1 /video/intro")
    say("There are two ways to r4. Each is found, then held and measured by itself.")
    paths = re.findall(r"path (\S+) found", show(net.ns, f"{PING} -c 3 --explore /example/r4"))
    say("With r2 and r3 stopped, r1 reports that the label of either path is stale.")
    for n in 2, 3:
        net.forwarders[n].stop()
    show(net.ns, f"{PING} -c 1 --path {paths[0]} /example/r4", 4)


tour.main(__doc__, setup, story)
