# SPDX-License-Identifier: GPL-2.0
"""One real FRR amid a simulated network of any size.

The test plays FRR's neighbours, and floods the LSPs of every other router. Routers go by number,
and FRR is number 1. Each announces IP addresses that stand for itself and for its areas, so the IP
routes that FRR computes show which next hops it has chosen.
"""

import json
import re
import socket
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address

from clnp.frr import Frr
from isis import pdus
from lib import Netns, wait_for

HOME = "49.0001"
IPV4_BASE, IPV6_BASE = IPv4Address("100.0.0.0"), IPv6Address("2001:db8::")
OWN_MAC = "02:00:00:00:00:01"
# A fragment holds this many TLVs, which is few, so that most routers need several.
TLVS_PER_FRAGMENT = 6
# So many LSPs fit into the buffer of isisd's socket.
BURST = 50
QUICK_SPF = "spf-delay-ietf init-delay 20 short-delay 20 long-delay 20 holddown 0 time-to-learn 0"

# The neighbour's number and the link.
Hop = tuple[int, str]
Routes = dict[str, set[Hop]]
# A number for each level and destination. The levels do not share addresses, because FRR 10 leaves
# a stale route in the kernel when a prefix moves from one to the other.
Serials = dict[tuple[int, str], int]


def system(number: int) -> str:
    digits = f"{number:012x}"
    return f"{digits[:4]}.{digits[4:8]}.{digits[8:]}"


def mac(number: int) -> bytes:
    return b"\2" + number.to_bytes(5, "big")


@dataclass
class Router:
    number: int
    name: str | None = None
    areas: tuple[str, ...] = (HOME,)
    levels: tuple[int, ...] = (1, 2)
    # From a router's number, or from (number, circuit) for a LAN, to the metric.
    links: dict[int | tuple[int, int], int] = field(default_factory=dict)
    # The links of the IPv6 topology, if they differ.
    ipv6_links: dict[int | tuple[int, int], int] | None = None
    # The members of the LANs that it speaks for, by circuit.
    lans: dict[int, list[int]] = field(default_factory=dict)
    protocols: bytes = pdus.IPV4 + pdus.IPV6
    attached: bool = False
    overloaded: bool = False
    ipv6_overloaded: bool = False

    @property
    def level_bits(self) -> int:
        return sum(self.levels)


@dataclass
class Circuit:
    neighbors: list[Router]
    metric: int = 10
    lan: bool = False
    instance: str = "1"


def _node(key: int | tuple[int, int]) -> bytes:
    number, circuit = key if isinstance(key, tuple) else (key, 0)
    return pdus.system_id(number) + bytes([circuit])


class Simulation:
    """The circuits become the links e0, e1 and so on. INSTANCES has each one's own lines."""

    def __init__(self, version: int, circuits: list[Circuit], settings: str = "",
                 instances: dict[str, str] | None = None) -> None:
        self.circuits = {f"e{index}": circuit for index, circuit in enumerate(circuits)}
        self.levels = [level for level in (1, 2) if f"is-type level-{3 - level}" not in settings]
        self.narrow = "metric-style narrow" in settings
        self.multi_topology = "topology ipv6-unicast" in settings
        self.ns = Netns(f"frr-{id(self):x}")
        self.ns.ip("".join(self._link_commands(link) for link in self.circuits))
        self.sockets = {link: self.ns.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
                        for link in self.circuits}
        for link, sock in self.sockets.items():
            with self.ns:
                sock.bind((f"far-{link}", 0))
        self.frr = Frr(self.ns, self._config(settings, instances or {"1": HOME}), version)
        self.sequences: dict[tuple[str, int, bytes], int] = {}
        self.flooded: dict[tuple[str, int, bytes], tuple[int, bytes | None]] = {}
        # What each address stands for. Every flood has new ones, so old routes cannot mislead.
        self.meanings: dict[int, tuple[int, str]] = {}
        self.floods = 0
        self.frr.start_isisd()

    @staticmethod
    def _link_commands(link: str) -> str:
        return f"""link add {link} address {OWN_MAC} type veth peer name far-{link}
                   address add 10.{link[1:]}.0.1/16 dev {link}
                   address add fe80::1/64 dev {link}
                   link set far-{link} up
                   link set {link} up
                """

    def _config(self, settings: str, instances: dict[str, str]) -> str:
        text = "hostname root\n"
        for tag, area in instances.items():
            text += f"""router isis {tag}
                         {settings}
                         lsp-gen-interval 1
                         {QUICK_SPF}
                         net {area}.{system(1)}.00
                     """
        for link, circuit in self.circuits.items():
            text += f"""interface {link}
                         ip router isis {circuit.instance}
                         ipv6 router isis {circuit.instance}
                         isis hello-interval 1
                         isis metric {circuit.metric}
                         {"" if circuit.lan else "isis network point-to-point"}
                     """
        return text

    def _hellos(self, link: str, router: Router) -> list[bytes]:
        number = router.number
        tlvs = (pdus.tlv(129, router.protocols) + pdus.area_addresses(router.areas)
                + pdus.tlv(132, struct.pack("!BBH", 10, int(link[1:]), number))
                + pdus.tlv(232, (IPv6Address("fe80::") + number).packed)
                + pdus.topologies() * self.multi_topology)
        if not self.circuits[link].lan:
            return [pdus.point_to_point_hello(number, router.level_bits, tlvs)]
        return [pdus.lan_hello(level, number, router.level_bits, tlvs + pdus.tlv(6, mac(1)))
                for level in router.levels]

    def _adjacencies(self) -> list[tuple[str, Router]]:
        return [(link, router) for link, circuit in self.circuits.items()
                for router in circuit.neighbors]

    def say_hello(self) -> None:
        """Bring up every adjacency."""
        def all_up() -> bool:
            for link, router in self._adjacencies():
                for hello in self._hellos(link, router):
                    self.sockets[link].send(pdus.frame(mac(router.number), hello))
            return all(re.search(rf"Interface: {link}, Level: \d, State: Up",
                                 self.frr.show(f"neighbor {system(router.number)}"))
                       for link, router in self._adjacencies())

        wait_for(all_up, "the adjacencies")

    def greet(self) -> "Simulation":
        """Bring up every adjacency of a new isisd, and wait until its LSPs name them."""
        def announced() -> bool:
            text = self.frr.show("database detail")
            return all(f"Reachability: {system(router.number)}.00" in text
                       for _, router in self._adjacencies())

        self.say_hello()
        self.flooded.clear()
        wait_for(announced, "isisd to announce its neighbours")
        return self

    def _address_tlvs(self, level: int, meaning: str, serials: Serials) -> list[bytes]:
        serial = serials.setdefault((level, meaning), (self.floods % 255 + 1) << 16 | len(serials))
        ipv4 = IPV4_BASE + serial
        if self.narrow:
            return [pdus.narrow_host(ipv4)]
        return [pdus.wide_host(ipv4), pdus.ipv6_host(IPV6_BASE + serial,
                                                     pdus.IPV6_TOPOLOGY * self.multi_topology)]

    def _router_tlvs(self, router: Router, level: int, serials: Serials) -> list[bytes]:
        tlvs = [pdus.tlv(129, router.protocols) + pdus.area_addresses(router.areas)]
        if router.name:
            tlvs[0] += pdus.tlv(137, router.name.encode())
        link = pdus.narrow_link if self.narrow else pdus.wide_link
        tlvs += [link(_node(to), metric) for to, metric in router.links.items()]
        if self.multi_topology:
            tlvs[0] += pdus.topologies(router.ipv6_overloaded)
            links = router.links if router.ipv6_links is None else router.ipv6_links
            tlvs += [pdus.wide_link(_node(to), metric, pdus.IPV6_TOPOLOGY)
                     for to, metric in links.items()]
        for area in router.areas:
            tlvs += self._address_tlvs(level, f"system {area}.{system(router.number)}", serials)
            if level == 2 and not router.overloaded and not router.ipv6_overloaded:
                tlvs += self._address_tlvs(level, f"area {area}", serials)
        return tlvs

    def _lsps(self, router: Router, level: int,
              serials: Serials) -> Iterator[tuple[bytes, int, bytes]]:
        bits = (3 if 2 in router.levels else 1) | pdus.OVERLOADED * router.overloaded
        link = pdus.narrow_link if self.narrow else pdus.wide_link
        nodes = {0: self._router_tlvs(router, level, serials)}
        for circuit, members in router.lans.items():
            nodes[circuit] = [link(_node(member), 0) for member in members]
        for circuit, tlvs in nodes.items():
            for fragment, start in enumerate(range(0, len(tlvs), TLVS_PER_FRAGMENT)):
                attached = router.attached and level == 1 and not circuit
                yield (_node((router.number, circuit)) + bytes([fragment]),
                       bits | pdus.ATTACHED * attached,
                       b"".join(tlvs[start:start + TLVS_PER_FRAGMENT]))

    def _source(self, instance: str, level: int) -> tuple[str, Router]:
        """A neighbour that isisd takes the LSPs of this level from."""
        return next((link, router) for link, router in self._adjacencies()
                    if self.circuits[link].instance == instance and level in router.levels
                    and (level == 2 or HOME in router.areas))

    def send(self, key: tuple[str, int, bytes]) -> None:
        """Flood one LSP as it stands, with the next sequence number."""
        instance, level, lsp_id = key
        link, neighbor = self._source(instance, level)
        self.sequences[key] = self.sequences.get(key, 0) + 1
        self.sockets[link].send(pdus.frame(mac(neighbor.number), pdus.lsp(
            level, lsp_id, self.sequences[key], *self.flooded[key])))

    def await_lsp(self, key: tuple[str, int, bytes]) -> None:
        number, circuit, fragment = int.from_bytes(key[2][:6], "big"), *key[2][6:]
        question = f"database {system(number)}.{circuit:02x}-{fragment:02x}"
        row = rf"^IS-IS Level-{key[1]} link-state database:\n.*\n.* 0x{self.sequences[key]:08x} "
        wait_for(lambda: re.search(row, self.frr.show(question), re.M), f"isisd to take {key}")

    def flood(self, routers: list[Router], instances: dict[int, str] | None = None,
              renumber: bool = True) -> None:
        """Replace the network, purging what has gone. INSTANCES names those other than "1"."""
        self.floods += renumber
        serials: Serials = {}
        wanted: dict[tuple[str, int, bytes], tuple[int, bytes | None]] = {
            ((instances or {}).get(router.number, "1"), level, lsp_id): (bits, tlvs)
            for router in routers for level in router.levels
            if level in self.levels and (level == 2 or HOME in router.areas)
            for lsp_id, bits, tlvs in self._lsps(router, level, serials)}
        self.meanings = {-1: (1, "default"), **{serial: key for key, serial in serials.items()}}
        gone = {key: (bits, None) for key, (bits, _) in self.flooded.items() if key not in wanted}
        changed = [key for key, lsp in {**wanted, **gone}.items() if self.flooded.get(key) != lsp]
        self.flooded = {**wanted, **gone}
        for count, key in enumerate(changed, 1):
            self.send(key)
            if count % BURST == 0 or count == len(changed):
                self.await_lsp(key)

    def ip_routes(self) -> Routes:
        """The next hops that FRR has given the kernel, by what each address stands for.

        Level 1 goes before level 2, and IPv4 before IPv6.
        """
        found = []
        for family, base in (4, IPV4_BASE), (6, IPV6_BASE):
            for route in json.loads(self.ns.ip("route show protocol 187", f"-{family}", "-j")):
                to = route["dst"]
                serial = -1 if to == "default" else int(ip_address(to)) - int(base)
                if serial in self.meanings:
                    level, meaning = self.meanings[serial]
                    found.append((level, family, meaning, {
                        (int(ip_address(hop["gateway"])) & 0xffff, hop["dev"])
                        for hop in route.get("nexthops", [route])}))
        return {meaning: hops for _, _, meaning, hops in sorted(found, reverse=True)}
