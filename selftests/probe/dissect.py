# SPDX-License-Identifier: GPL-2.0
"""tshark reads eping's requests and the module's replies as we mean them."""

import socket
import struct

from lib import Netns, case, eq, main, modprobe, run, tmpdir, veth
from probe.lab import ETH_P_ALL, OPEN

# For each target: the object's C-Type and value, L, then the reply's code, state, A, 4 and 6.
TARGETS = {
    "name d0": ("1", "d0", "1", "0", "0", "0", "0", "0"),
    "index 1": ("2", "1", "1", "0", "0", "1", "1", "1"),
    "address 203.0.113.1": ("3", "203.0.113.1", "1", "2", "0", "0", "0", "0"),
    "neighbor 2001:db8::9": ("3", "2001:db8::9", "0", "0", "2", "0", "0", "0"),
}
OBJECT = ["icmp.ext.checksum.status", "icmp.ext.ctype", "icmp.int_ident.name",
          "icmp.int_ident.index", "icmp.int_ident.ipv4", "icmp.int_ident.ipv6"]
HEADER = ["type", "checksum.status", "code", "ext.echo.req.local", "ext.echo.rsp.state",
          "ext.echo.rsp.active", "ext.echo.rsp.ipv4", "ext.echo.rsp.ipv6"]


def capture():
    modprobe("xecho_icmp")
    client, router = Netns("client"), Netns("router")
    veth(client, "eth0", router, "eth0", "192.0.2.1/24 2001:db8::1/64",
         "192.0.2.2/24 2001:db8::2/64")
    router.ip("link add d0 type dummy\nneigh add 2001:db8::9 lladdr 02:00:00:00:00:09 dev eth0")
    router.run("xechoctl apply -", input=OPEN)
    tap = client.socket(socket.AF_PACKET, socket.SOCK_RAW)
    tap.bind(("eth0", ETH_P_ALL))
    for proxy in "192.0.2.2", "2001:db8::2":
        for target in TARGETS:
            # tshark would take data into the extension's checksum.
            client.run(f"eping -c1 -W60 -s0 {proxy} {target}", None)
    path = tmpdir() / "probe.pcap"
    tap.setblocking(False)
    with path.open("wb") as pcap:
        pcap.write(struct.pack("IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1))
        try:
            while frame := tap.recv(2000):
                pcap.write(struct.pack("IIII", 0, 0, len(frame), len(frame)) + frame)
        except BlockingIOError:
            return path


@case
def both_directions_of_both_versions():
    fields = OBJECT + [f"{name}.{field}" for name in ("icmp", "icmpv6") for field in HEADER]
    output = run(
        ["tshark", "-n", "-r", capture(), "-Tfields", *(f"-e{field}" for field in fields), "-Y",
         "(icmp.type in {42,43} or icmpv6.type in {160,161}) and not _ws.malformed"],
        timeout=280).stdout
    # Newer versions write a bit as True or False.
    output = output.replace("True", "1").replace("False", "0")
    rows = [dict(zip(fields, line.split("\t"))) for line in output.splitlines()]
    eq(len(rows), 4 * len(TARGETS))
    rows = iter(rows)
    for name, kind in ("icmp", 42), ("icmpv6", 160):
        for target, (ctype, value, local, code, *flags) in TARGETS.items():
            request, reply = next(rows), next(rows)
            eq([request[f"{name}.{field}"] for field in HEADER[:4]], [str(kind), "1", "0", local])
            eq([request[field] for field in OBJECT if request[field]], ["1", ctype, value], target)
            eq([reply[f"{name}.{field}"] for field in HEADER],
               [str(kind + 1), "1", code, "", *flags], target)


main()
