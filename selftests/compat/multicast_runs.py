# SPDX-License-Identifier: GPL-2.0
"""mpingd's files and mping's output, on the network of selftests/multicast."""

from compat.frozen import FIRST, metric_facts, outcome, still_offered
from lib import case, eq, main, wait_for
from multicast.bed import SERVER, UNLIMITED, Mpingd, Station, is_stop, network, receive, udp
from multicast.packets import (GROUP, INFO, ME, PREFIX, REPLY_SIZE, SSM, TTL, V1_PORT, V2, build,
                               prefix, seq, v1_group, wants, wildcard)


def serve(name="mpingd.conf"):
    return Mpingd(options=f"-f {FIRST / name}").daemon


@case
def listen_allow_deny_and_group():
    server = serve()
    eq(sorted(line.split()[3] for line in network()[1].run("ss -Hlun").stdout.splitlines()),
       ["0.0.0.0%s1:7001", "192.0.2.1:9903", "[2001:db8::1]:7000"])
    for stranger in "192.0.2.2", "198.19.9.1":
        eq(Station(address=stranger).answers(build("I", V2)), [], stranger)
    eq(Station(6, port=7000).init().group, SSM[6])
    eq(Station().ask("I", V2).all(PREFIX), [prefix(SSM[4])])
    eq(Station(address="198.19.0.1").ask("I", V2).all(PREFIX)[0], prefix("239.5.0.0/16"))
    eq(server.stop(), 0)


@case
def rates():
    serve()
    fast, slow = Station(), Station(address="198.19.1.1")
    eq(len(fast.burst(40, fast.session())), 40)
    eq(len(slow.burst(40, slow.session())), 2)
    eq(len(Station().answers(*[build("I", V2)] * 40)), 12)


@case
def sessions_sizes_ttl_and_info():
    serve()
    station = Station()
    is_stop(station.echo())
    session = station.session()
    room = 200 - len(build("Q", *station.echo_options(), session, (13, b"")))
    reply = station.echo(session, (13, bytes(room)))
    eq((reply.kind, reply.hop_limit), ("A", 33))
    is_stop(station.echo(session, (13, bytes(room + 1))))
    eq(station.init(wildcard(4), wants(INFO)).one(INFO)[1], b"noc@example.net # day and night")
    eq([GROUP in Station().init().types for _ in range(8)], [True] * 7 + [False], "max-clients")


@case
def version_1_and_the_session_timeout():
    serve("mpingd-v1.conf")
    old = Station(port=V1_PORT)
    sizes = [len(old.ask("Q", ME, seq(1), v1_group(SSM[4]), (REPLY_SIZE, size.to_bytes(2))).data)
             for size in (500, 900)]
    assert sizes[0] == 500 and sizes[1] <= 600, sizes
    first, second = Station(address=old.address), Station()
    first.echo(first.session())
    wait_for(lambda: GROUP in second.init().types, "the only place to come free")


@case
def a_bad_file_exits_with_2():
    network()[1].run(f"mpingd --check -f {FIRST}/mpingd.conf")
    network()[1].run(f"mpingd --check -f {FIRST}/policy", 2)


@case
def output():
    def mping(arguments):
        return network()[0].daemon(f"mping -c 2 -i 0.01 -W 60 {arguments}")

    Mpingd(UNLIMITED, "--v1")
    facts = set()
    udp(network()[1], SERVER[4], 7001)  # It never answers.
    for scene, arguments in {
        "up": SERVER[4],
        "any-source": f"--asm {SERVER[6]}",
        "info": f"--info {SERVER[4]}",
        "refused": f"{SERVER[4]} 232.9.9.9",
        "silent": f"--no-init -W 0.01 -p 7001 {SERVER[4]}",
    }.items():
        facts |= outcome(scene, mping(f"-j {arguments}"))

    # The test plays a server that answers by unicast alone.
    server = udp(network()[1], SERVER[4], 7000)
    client = mping(f"-j -c 1 -W 600 --no-init -p 7000 {SERVER[4]}")
    request = receive(server)
    server.sendto(build("A", *request.options, (TTL, b"\x40")), request.source)
    client.wait_output('"event":"reply"')
    client.stop()
    facts |= outcome("only unicast", client)

    client = mping(f"--prometheus {SERVER[4]}")
    eq(client.wait(), 0)
    still_offered("mping.txt", facts | metric_facts(client.stdout))


main()
