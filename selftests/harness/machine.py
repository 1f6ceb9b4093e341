# SPDX-License-Identifier: GPL-2.0
"""Each kernel offers what the other tests count on, and the namespace helpers work on it."""

import os
import socket

from lib import Netns, case, cases, eq, main, run, veth


@cases("192.0.2.2", "2001:db8::2")
def a_datagram_crosses_a_veth(address):
    left, right = Netns("left"), Netns("right")
    veth(left, "eth0", right, "eth0", "192.0.2.1/24 2001:db8::1/64", "192.0.2.2/24 2001:db8::2/64")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    receiver = right.socket(family, socket.SOCK_DGRAM)
    receiver.bind(("", 7))
    left.socket(family, socket.SOCK_DGRAM).sendto(b"hello", (address, 7))
    eq(receiver.recv(100), b"hello")


@case
def the_kernels_own_modules_load_on_demand():
    ns = Netns("links")
    ns.ip("""
        link add red type vrf table 10
        link add br0 type bridge vlan_filtering 1
        link add bond0 type bond
        link add d0 type dummy
        link add link d0 name vlan5 type vlan id 5
        link add gre1 type gre remote 192.0.2.9
        xfrm state add src 192.0.2.1 dst 192.0.2.9 proto esp spi 1 """
          f"aead rfc4106(gcm(aes)) 0x{'11' * 20} 128")
    ns.run("nft -f -", input="table inet t { chain c { ct state invalid counter drop; }; }\n")
    with ns:
        names = {name for _, name in socket.if_nameindex()}
    eq(names - {"gre0", "gretap0", "erspan0"},
       {"lo", "red", "br0", "bond0", "d0", "vlan5", "gre1"})


@case
def a_command_runs_as_another_user():
    eq(run("id -u", user=65534).stdout, "65534\n")
    eq(os.getuid(), 0)


main()
