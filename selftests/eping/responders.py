# SPDX-License-Identifier: GPL-2.0
"""eping against real responders: Linux's own, and ours.

    client  eth0 192.0.2.1 2001:db8::1 fe80::1 --- eth0 .2 ::2 fe80::2   router
            red0 (in VRF red) 198.51.100.1,11  --- red0 198.51.100.2     dark0: no carrier
                              2001:db8:1::1,11          2001:db8:1::2    names of 12-15 bytes
"""

from lib import ROOT, Netns, case, cases, contains, eq, fixture, main, matches, modprobe, veth
from lib.clientcheck import json_events, select

PROXY = {4: "192.0.2.2", 6: "2001:db8::2"}
LONG_NAMES = ["n" * length for length in range(12, 16)]
NOBODY = 65534


@fixture
def network():
    modprobe("veth", "vrf")
    client, router = Netns("client"), Netns("router")
    veth(client, "eth0", router, "eth0", "192.0.2.1/24 2001:db8::1/64 fe80::1/64",
         "192.0.2.2/24 2001:db8::2/64 fe80::2/64")
    veth(client, "red0", router, "red0", "", "198.51.100.2/24 2001:db8:1::2/64")
    client.ip("""link add red up type vrf table 10
                 link set red0 master red
                 address add 198.51.100.1/24 dev red0
                 address add 198.51.100.11/24 dev red0
                 address add 2001:db8:1::1/64 dev red0 nodad
                 address add 2001:db8:1::11/64 dev red0 nodad""")
    router.ip("""link add dark0 up address 02:00:5e:00:53:01 type veth peer name dark1
                 link add {} type veth peer name {}
                 link add {} type veth peer name {}
                 neighbor add 192.0.2.7 lladdr 02:00:5e:00:53:07 dev eth0""".format(*LONG_NAMES))
    # So root gets raw sockets, and nobody gets ping sockets.
    client.sysctl("net.ipv4.ping_group_range", f"{NOBODY} {NOBODY}")
    router.sysctl("net.ipv4.icmp_echo_enable_probe", 1)
    return client, router


def states(arguments, status, **options):
    result = network()[0].run(f"eping -qj -c 1 -W 100 {arguments}", status, **options)
    events = json_events(result.stdout, status, validate=False)
    return [e["status"] for e in select(events, "statistics")]


def policy(ns, lines):
    ns.run("xechoctl apply -", input=lines)


def reason(ns, proxy, target="lo"):
    return ns.run(f"eping -c 1 -W 0.001 {proxy} {target}", 1).stderr


@cases(raw4=(4, None), raw6=(6, None), unprivileged4=(4, NOBODY), unprivileged6=(6, NOBODY))
def linux_responder(mode):
    version, user = mode
    targets = "eth0 1 192.0.2.2 2001:db8::2 nothing0 02:00:5e:00:53:01 " + " ".join(LONG_NAMES)
    eq(states(f"{PROXY[version]} {targets}", 4, user=user),
       ["up (IPv4, IPv6)"] * 4 + ["no such interface", "malformed query"] + ["down"] * 4)


@case
def link_local_proxy():
    eq(states("fe80::2%eth0 eth0", 0, user=NOBODY), ["up (IPv4, IPv6)"])


@cases(raw=None, unprivileged=NOBODY)
def vrf_with_a_source_address(user):
    for source, proxy in ("198.51.100.11", "198.51.100.2"), ("2001:db8:1::11", "2001:db8:1::2"):
        eq(states(f"-I {source} -I red {proxy}", 0, user=user), ["up (IPv4, IPv6)"])


@case
def a_vrfs_address_needs_the_vrf():
    contains(network()[0].run("eping -I 198.51.100.11 198.51.100.2", 2).stderr, "needs -I LINK")


@case
def local_proxy_without_the_module():
    client, router = network()
    contains(reason(client, "::1"), "modprobe xecho_icmp")
    contains(reason(router, "::1", "neighbor ::2"), "ignores neighbor queries")


@cases(4, 6)
def our_responder(version):
    modprobe("xecho_icmp")
    policy(network()[1], "probe on\nallow name,index,address,neighbor from any\n")
    eq(states(f"{PROXY[version]} eth0 dark0 02:00:5e:00:53:01 {LONG_NAMES[1]} 999 "
              "neighbor 192.0.2.7 neighbor 192.0.2.8", 4, user=NOBODY),
       ["up (IPv4, IPv6)", "down", "down", "down", "no such interface", "reachable",
        "no such table entry"])


@case
def the_readmes_recipe_works():
    modprobe("xecho_icmp")
    client, router = network()
    recipe = matches((ROOT / "README.md").read_text(),
                     r"((?:.*> /etc/xecho/policy\n)+).*start xecho\n +(eping [^#\n]*)")
    script = recipe[1].replace(">> /etc/xecho/policy", "").replace("> /etc/xecho/policy", "")
    policy(router, router.run(["sh", "-c", script]).stdout)
    router.run(f"{recipe[2]} -c 1 -W 100")
    eq(states("192.0.2.2", 0), ["up (IPv4, IPv6)"])


@case
def a_sweep_stays_within_the_default_rate_limit():
    modprobe("xecho_icmp")
    policy(network()[1], "probe on\nallow index from any\n")
    output = network()[0].run("eping -c 1 -W 100 192.0.2.2 index 1-1500", 4).stdout
    contains(output, "1500 sent, 1500 received")


@cases("192.0.2.1", "2001:db8::1")
def local_proxy_gives_the_actual_reason(proxy):
    """Doing as each hint says leads to an answer."""
    modprobe("xecho_icmp")
    client = network()[0]
    policy(client, "link * accept off\n")
    for cause in "PROBE is off", "not accepted", "no rule allows":
        hint = reason(client, proxy)
        contains(hint, cause)
        client.run(hint.split('"')[1])
    eq(states(f"{proxy} lo", 0), ["up (IPv4, IPv6)"])


main()
