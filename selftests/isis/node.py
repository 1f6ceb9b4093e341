# SPDX-License-Identifier: GPL-2.0
"""A router as an operator would set it up: FRR, a policy and xecho-isis in a namespace."""

from clnp.bed import System
from clnp.frr import Frr
from lib import Daemon, wait_for

POINT_TO_POINT = "isis network point-to-point"


class Node(System):
    def __init__(self, namespace: str, hostname: str, net: str, vrf: str = "") -> None:
        super().__init__(namespace)
        self.hostname, self.net, self.vrf = hostname, net, vrf
        self.usual_policy = (f"link e* clnp on\nlink tun* clnp on\nallow clnp from 49\n"
                             f"clnp forwarding on\nclnp net {net}{f' dev {vrf}' * bool(vrf)}\n")

    def start_zebra(self, circuits: dict[str, str], settings: str = "",
                    version: int | None = None) -> None:
        """CIRCUITS has a further line, or an empty one, for each link."""
        self.frr = Frr(self.ns, f"""
            hostname {self.hostname}
            router isis 1{f" vrf {self.vrf}" * bool(self.vrf)}
             {settings}
             lsp-gen-interval 1
             spf-interval 1
             net {self.net}
            """ + "".join(f"""
            interface {link}
             ip router isis 1
             isis hello-interval 1
             isis hello-multiplier 100
             {line}
            """ for link, line in circuits.items()), version)

    def start_daemon(self) -> None:
        self.daemon: Daemon = self.ns.daemon(["xecho-isis", "--vty", self.frr.vty])

    def start(self) -> None:
        self.apply(self.usual_policy)
        self.frr.start_isisd()
        self.start_daemon()

    def links_to(self, other: "Node") -> set[str]:
        """The links of the kernel's routes to exactly that router."""
        prefix = bytes.fromhex(other.net.replace(".", ""))[:-1]
        return {route.get("dev", "") for route in self.family.dump("learned-get")
                if route["learned"][0].get("prefix") == prefix}

    def await_reply(self, target: str) -> None:
        wait_for(lambda: not self.ns.run(f"ping8473 -c 1 -W 1 {target}", None).returncode,
                 f"a reply from {target}", 180)
