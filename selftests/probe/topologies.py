# SPDX-License-Identifier: GPL-2.0
"""The ways in which a request can reach a router, for oracle.py.

    client                              router, with the VRFs red and blue
    eth0 198.51.100.1 ----------------- eth0 198.51.100.2          the underlay, if there is one
    ...  192.0.2.1    - - - - - - - - - ...  192.0.2.2             and IPv6 alike

Each function of TOPOLOGIES wires up a Bed, and says where a request then comes from.
"""

import base64
import os
import socket
from typing import NamedTuple

from lib import Netns, defer, run, tmpdir

CLIENT = {4: "192.0.2.1", 6: "2001:db8::1"}
ROUTER = {4: "192.0.2.2", 6: "2001:db8::2"}
OUTER = "198.51.100.1", "198.51.100.2"
OUTER6 = "2001:db8:f::1", "2001:db8:f::2"
TOPOLOGIES = {}


class Path(NamedTuple):
    # The link that the request comes in on, or None if that cannot be known.
    origin: str | None
    # The VRF whose links it may see: "" is the default one, and None is none at all.
    sees: str | None = ""
    source: dict[int, str] = CLIENT
    destination: dict[int, str] = ROUTER
    # The link or VRF that the sender's socket is bound to.
    bound: str = ""
    # The link that stands in for an unknown one, without VRFs and if all links are alike.
    judged_on: str = ""
    # Whether a ping gets through in fragments.
    fragments: bool = True


def topology(function):
    TOPOLOGIES[function.__name__] = function
    return function


def addresses(link, ends):
    return (f"link set {link} up\naddress add {ends[4]}/24 dev {link}\n"
            f"address add {ends[6]}/64 dev {link} nodad\n")


def add_router(name):
    router = Netns(name)
    router.sysctl("net.ipv4.conf.all.forwarding", 1)
    router.sysctl("net.ipv6.conf.all.forwarding", 1)
    return router


class Bed:
    def __init__(self):
        self.client, self.router = Netns("client"), add_router("router")
        self.sender = self.client
        # Every namespace whose netfilter hooks a request passes.
        self.on_path = [self.router]
        self.router.ip("""
            link add red up type vrf table 10
            link add blue up type vrf table 20
            link add eth0 up type veth peer eth0 netns client
            """)
        # Left to the namespace's end, the VRF would complain of links that are half gone.
        defer(self.router.run, "ip -force -batch -", None, "link del red\nlink del blue\n")
        # Or a VRF's packets would be delivered to the default VRF's addresses.
        for family in "-4", "-6":
            self.router.ip("rule add pref 32765 table local\nrule del pref 0", family)

    def access(self, link, vrf="", client="", router=""):
        """Run each side's lines, then give LINK the usual addresses at both ends."""
        self.client.ip(f"link set eth0 up\n{client}\n" + addresses(link, CLIENT))
        self.router.ip(f"{router}\n" + (f"link set {link} master {vrf}\n" if vrf else "")
                       + addresses(link, ROUTER))
        return Path(link, vrf)

    def both(self, link, script, vrf="red", underlay=False):
        """SCRIPT makes LINK on both sides; in it, {near} and {far} are the underlay's ends."""
        sides = [(addresses("eth0", {4: OUTER[side], 6: OUTER6[side]}) if underlay else "")
                 + script.format(near=OUTER[side], far=OUTER[1 - side], near6=OUTER6[side],
                                 far6=OUTER6[1 - side]) for side in (0, 1)]
        return self.access(link, vrf, *sides)

    def provider_edge(self, client, router, vrf="red"):
        """An underlay, over which the client's loopback reaches the router's link cust0."""
        self.client.ip(addresses("eth0", {4: OUTER[0], 6: OUTER6[0]})
                       + f"address add {CLIENT[4]}/32 dev lo\naddress add {CLIENT[6]}/128 dev lo\n"
                       + client)
        self.router.ip(addresses("eth0", {4: OUTER[1], 6: OUTER6[1]})
                       + f"link add cust0 {vrf and 'master ' + vrf} type dummy\n"
                       + addresses("cust0", ROUTER) + router)

    def far_address(self, routes):
        """The client gets a default route, and the router runs these lines."""
        self.client.ip(f"route add default via {ROUTER[4]}\nroute add ::/0 via {ROUTER[6]}")
        self.router.ip(routes)


FAR = {4: "203.0.113.9", 6: "2001:db8:9::9"}
FAR_NET = "203.0.113.0/24", "2001:db8:9::/64"
NEAR_NET = "192.0.2.0/24", "2001:db8::/64"


def each(prefixes, line):
    return "".join(line.format(prefix) + "\n" for prefix in prefixes)


@topology
def plain(bed):
    return bed.access("eth0")


@topology
def vrf(bed):
    return bed.access("eth0", "red")


@topology
def vrf_to_another_link(bed):
    path = bed.access("eth0", "red")
    bed.far_address("link add d0 master red type dummy\n" + addresses("d0", FAR))
    return path._replace(destination=FAR)


@topology
def vrf_link_local(bed):
    path = bed.access("eth0", "red", "address add fe80::1/64 dev eth0 nodad")
    bed.router.ip("address add fe80::2/64 dev eth0 nodad")
    return path._replace(source={6: "fe80::1"}, destination={6: "fe80::2"}, bound="eth0")


@topology
def vrf_with_an_address_of_the_default_vrf_too(bed):
    bed.router.ip(f"link add d0 type dummy\nlink set d0 up\naddress add {ROUTER[4]}/32 dev d0\n"
                  "rule add pref 0 table local")
    return bed.access("eth0", "red")._replace(source={4: CLIENT[4]})


def leak(bed, vrf):
    """From VRF to an address in red, by a route to red's device, as FRR installs one."""
    bed.access("eth0", vrf)
    bed.far_address("link add d0 master red type dummy\n" + addresses("d0", FAR)
                    + each(FAR_NET, f"route add {{}} {vrf and 'vrf ' + vrf} dev red")
                    + each(NEAR_NET, "route add {} vrf red dev eth0"))
    return Path(None, destination=FAR)


@topology
def route_leaked_from_a_vrf(bed):
    return leak(bed, "blue")


@topology
def route_leaked_from_the_default_vrf(bed):
    return leak(bed, "")


@topology
def route_leaked_through_a_vrf_to_the_default_one(bed):
    """Red's table has no such route, so its device passes the request on to lo."""
    bed.access("eth0", "blue")
    bed.far_address("link add d0 type dummy\n" + addresses("d0", FAR)
                    + each(FAR_NET, "route add {} vrf blue dev red")
                    + each(NEAR_NET, "route add {} dev blue"))
    return Path(None, destination=FAR)


@topology
def route_leaked_with_reassembly_and_a_capture(bed):
    """The capture shares the reassembled packet, so the router cuts it into new skbs."""
    bed.router.run("nft -f -", input="""table inet track {
        chain in { type filter hook input priority 0; ct state new counter; }
    }\n""")
    capture = bed.router.socket(socket.AF_PACKET, socket.SOCK_RAW)
    capture.setsockopt(socket.SOL_SOCKET, 33, 16 << 20)  # SO_RCVBUFFORCE
    capture.bind(("blue", 3))  # ETH_P_ALL
    defer(capture.close)
    return leak(bed, "blue")


@topology
def vrf_with_a_qdisc(bed):
    bed.router.run("tc qdisc add dev red root pfifo limit 100")
    return bed.access("eth0", "red")


@topology
def rule_into_another_vrfs_table(bed):
    """The client's own VRF has the same address, which must not count."""
    bed.access("eth0", "blue")
    bed.far_address("link add d0 master red type dummy\nlink add d1 master blue type dummy\n"
                    + addresses("d0", FAR) + addresses("d1", FAR)
                    + f"rule add pref 5 to {FAR[4]} table 10")
    return Path(None, source={4: CLIENT[4]}, destination=FAR)


@topology
def vrf_to_an_address_of_the_default_one(bed):
    """With the rules in Linux's own order, the default VRF's addresses answer in every VRF."""
    bed.access("eth0", "red")
    bed.far_address("link add d0 type dummy\n" + addresses("d0", FAR)
                    + "rule add pref 0 table local")
    return Path("eth0", None, {4: CLIENT[4]}, FAR)


def mpls(bed, dev, vrf):
    for ns in bed.client, bed.router:
        ns.sysctl("net.mpls.platform_labels", 200)
        ns.sysctl("net.mpls.conf.eth0.input", 1)
    table = vrf and f"vrf {vrf}"
    bed.provider_edge(f"route add {ROUTER[4]} encap mpls 100 via {OUTER[1]}\n"
                      f"route add {ROUTER[6]} encap mpls 100 via {OUTER6[1]}",
                      f"route add {CLIENT[4]} {table} encap mpls 101 via {OUTER[0]} dev eth0\n"
                      f"route add {CLIENT[6]} {table} encap mpls 101 via {OUTER6[0]} dev eth0", vrf)
    bed.client.ip("route add 101 dev lo", "-M")
    bed.router.ip(f"route add 100 dev {dev}", "-M")


@topology
def mpls_vpn(bed):
    mpls(bed, "red", "red")
    return Path("red", "red")


@topology
def mpls_vpn_and_then_a_leaked_route(bed):
    mpls(bed, "blue", "red")
    bed.router.ip(each(NEAR_NET, "route add {} vrf blue dev red"))
    return Path(None)


@topology
def mpls_vpn_to_an_address_of_the_default_vrf(bed):
    mpls(bed, "red", "red")
    bed.client.ip(f"route add {FAR[4]} encap mpls 100 via {OUTER[1]}\n"
                  f"route add {FAR[6]} encap mpls 100 via {OUTER6[1]}")
    bed.router.ip("link add d0 type dummy\n" + addresses("d0", FAR)
                  + each(NEAR_NET, "route add {} dev red"))
    return Path(None, destination=FAR)


@topology
def mpls_vpn_with_a_tc_filter(bed):
    """A filter that matches writes its class over the tag that tells a label from a leak."""
    mpls(bed, "red", "red")
    bed.router.run("tc -batch -", input="qdisc add dev red clsact\n"
                   "filter add dev red egress matchall action ok\n")
    return Path(None)


@topology
def mpls_label_for_the_router_itself(bed):
    mpls(bed, "lo", "")
    return Path(None, judged_on="lo")


def srv6(bed, underlay_vrf):
    bed.router.sysctl("net.vrf.strict_mode", 1)
    for link in "all", "eth0":
        bed.client.sysctl(f"net.ipv6.conf.{link}.seg6_enabled", 1)
    table = underlay_vrf and f"vrf {underlay_vrf}"
    if underlay_vrf:
        bed.router.ip(f"link set eth0 master {underlay_vrf}")
    encap = "encap seg6 mode encap segs"
    bed.provider_edge(
        f"route add 2001:db8:46::/64 via {OUTER6[1]}\n"
        + each(ROUTER.values(), f"route add {{}} {encap} 2001:db8:46::1 dev eth0"),
        f"route add 2001:db8:46::1 {table} encap seg6local action End.DT46 vrftable 10 dev red\n"
        f"sr tunsrc set {OUTER6[1]}\n"
        + (f"route add {OUTER6[0]} dev eth0\n" if underlay_vrf else "")
        + each(CLIENT.values(), f"route add {{}} vrf red {encap} {OUTER6[0]} dev eth0")
        + f"route add {OUTER6[0]} vrf red dev eth0\n"
        # The provider uses the customer's addresses too.
        + f"link add mgmt0 {underlay_vrf and 'master ' + underlay_vrf} type dummy\n"
        + addresses("mgmt0", ROUTER))
    return Path("red", "red", fragments=False)


@topology
def srv6_vpn(bed):
    return srv6(bed, "")


@topology
def srv6_vpn_over_a_vrf(bed):
    return srv6(bed, "blue")


@topology
def srv6_vpn_by_table(bed):
    """End.DT6 with a plain table leaves the request on the underlay's link."""
    srv6(bed, "")
    bed.router.ip(
        "route replace 2001:db8:46::1 encap seg6local action End.DT6 table 10 dev red\n"
        f"route add {CLIENT[6]} encap seg6 mode encap segs {OUTER6[0]} dev eth0")
    return Path(None, source={6: CLIENT[6]}, fragments=False)


@topology
def vxlan_with_an_l3_vni(bed):
    return bed.both("br0", """
        link add br0 type bridge
        link add vni0 up master br0 type vxlan id 5 dstport 4789 local {near} remote {far}
        """, underlay=True)


@topology
def gre(bed):
    return bed.both("tun0", "link add tun0 type gre local {near} remote {far}", underlay=True)


@topology
def ipip(bed):
    path = bed.both("tun0", "link add tun0 type ipip local {near} remote {far}", underlay=True)
    return path._replace(source={4: CLIENT[4]})


@topology
def ip_in_ipv6(bed):
    return bed.both("tun0", "link add tun0 type ip6tnl mode any local {near6} remote {far6}",
                    underlay=True)


@topology
def fou(bed):
    return bed.both("tun0", """
        fou add port 5555 ipproto 47
        link add tun0 type gre local {near} remote {far} encap fou encap-sport 5555 encap-dport 5555
        """, underlay=True)


@topology
def wireguard(bed):
    path = bed.both("wg0", "link add wg0 type wireguard", underlay=True)
    keys = [base64.b64encode(os.urandom(32)) for _ in range(2)]
    for side, ns in enumerate([bed.client, bed.router]):
        file = tmpdir() / "key"
        file.write_bytes(keys[side])
        peer = run("wg pubkey", input=keys[1 - side]).stdout.strip()
        ns.run(f"wg set wg0 listen-port 51820 private-key {file} peer {peer} "
               f"endpoint {OUTER[1 - side]}:51820 allowed-ips 0.0.0.0/0,::/0")
    return path


def esp(near, far, mode, extra="", selectors=None):
    """The ip(8) lines for one end of a security association between NEAR and FAR."""
    lines = ""
    for direction, source, destination in ("out", near, far), ("in", far, near):
        ends = f"src {source} dst {destination}"
        lines += (f"xfrm state add {ends} proto esp spi 1 mode {mode} {extra} "
                  f"{'flag af-unspec' if selectors else ''} "
                  f"aead rfc4106(gcm(aes)) 0x{'11' * 20} 128\n")
        # Neighbour discovery stays in the clear.
        icmp = [f"{ends} proto 58 type {kind}" for kind in (128, 129, 160, 161)]
        for selector in selectors or (icmp if ":" in near else [ends]):
            lines += (f"xfrm policy add {selector} dir {direction} {extra} "
                      f"tmpl {ends} proto esp mode {mode}\n")
    return lines


def ipsec(bed, mode, vrf=""):
    sides = ["".join(esp(near[version], far[version], mode) for version in (4, 6))
             for near, far in ((CLIENT, ROUTER), (ROUTER, CLIENT))]
    return bed.access("eth0", vrf, *sides)


@topology
def ipsec_transport(bed):
    return ipsec(bed, "transport")


@topology
def ipsec_tunnel(bed):
    return ipsec(bed, "tunnel")


@topology
def ipsec_transport_in_a_vrf(bed):
    return ipsec(bed, "transport", "red")


@topology
def ipsec_tunnel_in_a_vrf(bed):
    """The inner packet is received anew on the VRF's device, and the link is forgotten."""
    return ipsec(bed, "tunnel", "red")._replace(origin="red")


@topology
def ipsec_interface(bed):
    return bed.both("xfrm0", "link add xfrm0 type xfrm dev eth0 if_id 7\n"
                    + esp("{near}", "{far}", "tunnel", "if_id 7",
                          ["src 0.0.0.0/0 dst 0.0.0.0/0", "src ::/0 dst ::/0"]), underlay=True)


OVER_ETH0 = """link add up0 type %s
    link set eth0 down
    link set eth0 master up0
    link set eth0 up"""


@topology
def bridge(bed):
    return bed.both("up0", OVER_ETH0 % "bridge")


@topology
def bond(bed):
    return bed.both("up0", OVER_ETH0 % "bond mode active-backup")


@topology
def vlan(bed):
    return bed.both("up0", "link add up0 link eth0 type vlan id 5")


@topology
def macvlan(bed):
    return bed.both("up0", "link add up0 link eth0 type macvlan mode bridge")


def ipvlan(bed, mode, vrf=""):
    """The router under test is a container, behind a host that has eth0."""
    host, box = bed.router, add_router("box")
    bed.router, bed.on_path = box, [host, box]
    bed.client.ip(addresses("eth0", CLIENT))
    host.ip(addresses("eth0", {4: "192.0.2.3", 6: "2001:db8::3"})
            + f"link add ipv0 link eth0 netns box type ipvlan mode {mode}")
    box.ip("link add red up type vrf table 10\nlink add blue up type vrf table 20\n"
           + (f"link set ipv0 master {vrf}\n" if vrf else "") + addresses("ipv0", ROUTER))
    if mode != "l2":
        bed.client.ip(f"route add {ROUTER[4]} via 192.0.2.3\nroute add {ROUTER[6]} via 2001:db8::3")
    return Path("ipv0", vrf)


@topology
def ipvlan_l2(bed):
    return ipvlan(bed, "l2")


@topology
def ipvlan_l3(bed):
    return ipvlan(bed, "l3")


@topology
def ipvlan_l3s(bed):
    return ipvlan(bed, "l3s")


@topology
def ipvlan_l3s_in_a_vrf(bed):
    return ipvlan(bed, "l3s", "red")


@topology
def ipvlan_l3s_beside_its_parent(bed):
    path = bed.access("eth0")
    bed.far_address("link add ipv0 link eth0 type ipvlan mode l3s\n"
                    f"link set ipv0 up\naddress add {FAR[4]}/32 dev ipv0\n"
                    f"address add {FAR[6]}/128 dev ipv0 nodad")
    return path._replace(origin="ipv0", destination=FAR)


@topology
def ipvlan_l3_container_to_its_host(bed):
    """The driver sends the container's packets as if the host had made them."""
    bed.access("eth0")
    bed.sender = Netns("box")
    bed.router.ip("link add ipv0 link eth0 netns box type ipvlan mode l3\n"
                  "link add ipv1 link eth0 up type ipvlan mode l3\n"
                  + each(FAR_NET, "route add {} dev ipv1"))
    bed.sender.ip(addresses("ipv0", FAR) + each(NEAR_NET, "route add {} dev ipv0"))
    return Path(None, source=FAR, judged_on="lo")


@topology
def nat(bed):
    """Connection tracking does not know PROBE, so only stateless rules translate it."""
    path = bed.access("eth0", "red")
    bed.far_address("")
    bed.router.run("nft -f -", input=f"""table inet nat {{
        chain in {{ type filter hook prerouting priority raw
            ip daddr {FAR[4]} ip daddr set {ROUTER[4]}
            ip6 daddr {FAR[6]} ip6 daddr set {ROUTER[6]}; }}
        chain out {{ type filter hook postrouting priority 200
            meta length > 500 ip saddr {ROUTER[4]} ip saddr set {FAR[4]}
            meta length > 500 ip6 saddr {ROUTER[6]} ip6 saddr set {FAR[6]}; }}
        chain hide {{ type nat hook postrouting priority srcnat; oifname d0 masquerade; }}
    }}\n""")
    return path._replace(destination=FAR)


@topology
def local_by_prefix(bed):
    path = bed.access("eth0")
    bed.far_address(f"address add 203.0.113.1/24 dev lo\nroute add local {FAR_NET[1]} dev lo")
    return path._replace(destination=FAR)


@topology
def local_by_prefix_in_a_vrf(bed):
    """Linux answers no IPv4 ping to such an address."""
    path = bed.access("eth0", "red")
    bed.far_address(f"route add local {FAR_NET[1]} dev red table 10")
    return path._replace(source={6: CLIENT[6]}, destination=FAR)


@topology
def local_sender(bed):
    bed.access("eth0")
    bed.sender = bed.router
    return Path("lo", "", ROUTER)


@topology
def local_sender_in_a_vrf(bed):
    bed.access("eth0", "red")
    bed.sender = bed.router
    return Path("red", "red", ROUTER, bound="red")


@topology
def local_sender_to_a_link_local_address_in_a_vrf(bed):
    bed.access("eth0", "red")
    bed.router.ip("address add fe80::2/64 dev eth0 nodad")
    bed.sender = bed.router
    return Path("red", "red", {6: "fe80::2"}, {6: "fe80::2"}, "eth0")
