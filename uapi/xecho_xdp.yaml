# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note
---
name: xecho_xdp
protocol: genetlink
uapi-header: linux/xecho_xdp.h
doc: |
  Tells whether the function bpf_xecho_xdp() would act on the requests of a
  link, or leave them all to the stack.

definitions:
  - name: obstacle
    type: enum
    doc: Later releases may add obstacles.
    entries:
      - {name: none, doc: Ordinary requests are judged at XDP.}
      - {name: not-ethernet, doc: The link does not carry Ethernet frames.}
      - {name: software, doc: "It is a bridge, bond, VLAN, tunnel or the like."}
      - {name: shared, doc: "It is a port, or a macvlan or ipvlan is on it."}
      - {name: vlan-offload, doc: It strips VLAN tags before XDP sees them.}
      - {name: veth-peer, doc: "Its veth peer hides VLAN tags, or takes no frames from XDP."}
      - {name: ipsec, doc: Its namespace has IPsec policies. CLNP is not affected.}

attribute-sets:
  - name: xecho_xdp
    attributes:
      - {name: ifindex, type: u32}
      - {name: obstacle, type: u32, enum: obstacle}

operations:
  list:
    - name: link-get
      doc: The first obstacle that a link has now, whether or not a program is attached.
      attribute-set: xecho_xdp
      do:
        request:
          attributes: [ifindex]
        reply:
          attributes: [obstacle]
