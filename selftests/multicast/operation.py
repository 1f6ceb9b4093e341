# SPDX-License-Identifier: GPL-2.0
"""mpingd's configuration, limits and life as a daemon. The network is drawn in bed.py."""

import re
import socket
import time

from lib import ROOT, case, cases, contains, eq, main, raises, run, tmpdir, wait_for
from multicast.bed import (SERVER, UNLIMITED, Mpingd, Station, Tap, is_stop, network, receive,
                           udp, waiting)
from multicast.packets import (ASM, GROUP, INFO, ME, PORT, PREFIX, SERVER_TIME, SSM, TTL, V1_PORT,
                               V2, build, prefix, seq, v1_group, wants, wildcard)


def ports():
    return sorted(line.split()[3] for line in network()[1].run("ss -Hlun").stdout.splitlines())


def within_default_rate(count_answers, per_second=1):
    """A slow machine earns the client more tokens, so the bound grows with the time taken."""
    start = time.monotonic()
    count = len(count_answers())
    assert 5 <= count <= 5 + per_second * (time.monotonic() - start), count


@cases(4, 6)
def default_rate_holds_for_each_client(version):
    Mpingd()
    proven = Station(version)
    session = proven.session()
    within_default_rate(lambda: proven.burst(40, session))
    within_default_rate(lambda: Station(version).burst(40))
    station = Station(version)
    listener = station.join()
    answers = station.burst(40)
    eq(len(waiting(listener)), len(answers), "multicast is limited along with unicast")


@case
def higher_rate_needs_the_prefix_and_a_session():
    Mpingd("rate 1000 from 198.19.0.0/16\nrate 0.01 burst 2 from 198.19.1.0/24")
    fast, outside = Station(address="198.19.0.1"), Station()
    within_default_rate(lambda: fast.burst(40))
    eq(len(fast.burst(40, fast.session())), 40)
    within_default_rate(lambda: outside.burst(40, outside.session()))
    eq(len(Station(address="198.19.1.1").burst(40)), 2, "a lower rate needs no session")


@case
def version_1_is_under_the_same_limits():
    Mpingd("rate 1000\nv1 on\ndeny from 198.19.0.0/16")
    request = build("Q", ME, seq(1), v1_group(SSM[4]))
    within_default_rate(lambda: Station(port=V1_PORT).answers(*[request] * 40))
    eq(Station(address="198.19.0.1", port=V1_PORT).answers(request), [])
    is_stop(Station(port=V1_PORT).ask("Q", ME, seq(1), v1_group("239.1.1.234")))


@case
def responses_have_their_own_limit():
    server, station = Mpingd(), Station()
    within_default_rate(lambda: station.answers(*[build("I", V2), build("Q", ME)] * 20), 0.5)
    eq(station.echo().kind, "A")
    server.daemon.stop()
    Mpingd("response-rate 0.01 burst 3")
    eq(len(Station().answers(*[build("I", V2)] * 20)), 3)


@case
def client_cap():
    server = Mpingd("max-clients 2\nresponse-rate 0.01 burst 4")
    first, second, late = Station(), Station(), Station()
    sessions = {station: station.session() for station in (first, second)}
    for station, session in sessions.items():
        eq(station.echo(session).kind, "A")
    eq(late.init().data, build("S", V2, ME))
    is_stop(late.echo())
    eq(len(Station().burst(20, sentinel=first)), 2, "all who are turned away share one limit")
    eq(second.echo(sessions[second]).kind, "A")
    contains(server.reload("max-clients 3"), "reloaded")
    eq(late.echo().kind, "A")
    contains(server.reload("max-clients 1"), "reloaded")
    eq(sorted(station.echo().kind for station in (first, second, late)), ["A", "S", "S"])


@case
def idle_client_loses_its_session_and_its_place():
    Mpingd(UNLIMITED + "max-clients 1\nsession-timeout 1")
    first, second = Station(), Station()
    session = first.session()
    wait_for(lambda: GROUP in second.init().types, "the place to come free")
    wait_for(lambda: first.echo().kind == "A", "the place to come free again")
    is_stop(first.echo(session))


@case
def who_is_served():
    server = Mpingd("""allow from 198.18.0.0/15
                       deny from 198.19.0.0/16
                       allow from 198.19.7.7
                       allow from 2001:db8:c::/64""")

    def served(address):
        return bool(Station(address=address).answers(build("I", V2), build("Q", ME)))

    expected = {"198.18.200.1": True, "198.19.0.1": False, "198.19.7.7": True, "192.0.2.2": False,
                "2001:db8:c::ffff": True, "2001:db8:c:1::1": False}
    eq({address: served(address) for address in expected}, expected)
    server.reload("deny from 198.19.0.0/16")
    eq([served("192.0.2.2"), served("198.19.7.7")], [True, False], "deny alone")


@case
def ranges_for_each_client_prefix():
    Mpingd("group 239.5.0.0/16 from 198.19.0.0/16\ngroup 232.1.1.1")
    inside, outside, tap = Station(address="198.19.0.1"), Station(), Tap(4)
    eq(inside.ask("I", V2).all(PREFIX), [prefix("239.5.0.0/16"), prefix("232.1.1.1")])
    eq(outside.init(prefix("239.5.0.0/16")).all(PREFIX), [prefix("232.1.1.1")])
    eq(inside.echo(to="239.5.255.255").kind, "A")
    is_stop(outside.echo(to="239.5.0.1"))
    is_stop(inside.echo(to="239.6.0.0"))
    is_stop(inside.echo(to=SSM[4]))
    eq(tap.groups(), ["239.5.255.255"])


@case
def long_lists_of_prefixes_are_cut():
    Mpingd("".join(f"group 232.0.0.{n}\n" for n in range(1, 41)))
    station, miss, hit = Station(), prefix("233.0.0.0/8"), prefix("232.0.0.40")
    eq(len(station.ask("I", V2).all(PREFIX)), 16)
    eq(station.init(*[miss] * 31, hit).group, "232.0.0.40")
    assert GROUP not in station.init(*[miss] * 32, hit).types


@cases(4, 6)
def ttl(version):
    server = Mpingd("ttl 200", "--v1")
    new, old = Station(version), Station(version, port=V1_PORT)
    listeners = {station: station.join() for station in (new, old)}
    for setting, v1 in (200, 64), (3, 3):
        server.reload(f"ttl {setting}")
        for reply in new.echo(), receive(listeners[new]):
            eq((reply.one(TTL)[1][0], reply.hop_limit), (setting, setting))
        for reply in old.ask("Q", ME, seq(1)), receive(listeners[old]):
            eq(reply.hop_limit, v1)


@case
def required_session_and_size_limit():
    Mpingd("require-session on\nmax-size 200")
    station = Station()
    is_stop(station.echo())
    session = station.session()
    room = 200 - len(build("Q", *station.echo_options(), session, (13, b"")))
    eq(station.echo(session, (13, bytes(room))).kind, "A")
    is_stop(station.echo(session, (13, bytes(room + 1))))


@case
def listen_addresses():
    server = Mpingd(options="-p 7000")
    eq(ports(), ["0.0.0.0:7000", "[::]:7000"])
    eq(server.daemon.stop(), 0)
    Mpingd("""listen 192.0.2.11
              listen 192.0.2.11:7000
              listen [::]:7001 dev s1""", "--v1")
    eq(ports(), ["192.0.2.11:4321", "192.0.2.11:7000", "192.0.2.11:9903",
                 "[::]%s1:4321", "[::]%s1:7001"])
    eq(Station(server="192.0.2.11", port=7000).echo().source, ("192.0.2.11", 7000))
    eq(Station(address="2001:db8:1::2", server="2001:db8:1::1", port=7001).echo().kind, "A")


@case
def reload_keeps_sessions_and_moves_sockets():
    server, station = Mpingd(""), Station()
    session = station.session()
    contains(server.reload(f"listen 192.0.2.1\ngroup {ASM[4]}\nv1 on"), "reloaded")
    eq(ports(), ["192.0.2.1:4321", "192.0.2.1:9903"])
    is_stop(station.echo(session))
    eq(station.echo(session, to=ASM[4]).kind, "A")
    contains(server.reload(""), "reloaded")
    eq(ports(), ["0.0.0.0:9903", "[::]:9903"])
    eq(station.echo(session).kind, "A")
    # The port was shared during the move, and must not stay so.
    second = network()[1].socket(socket.AF_INET, socket.SOCK_DGRAM)
    second.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    with raises(OSError):
        second.bind(("192.0.2.1", PORT))


@cases(syntax="ttl 9\ninfo new\nttl 0", address="ttl 9\nlisten 192.0.2.1\nlisten 192.0.2.99",
       link="ttl 9\nlisten 0.0.0.0 dev none0", taken="ttl 9\nlisten 192.0.2.1:7000")
def bad_reload_keeps_everything(config):
    server, station = Mpingd("ttl 33\ninfo old"), Station()
    udp(network()[1], "192.0.2.1", 7000)
    session, before = station.session(), ports()
    contains(server.reload(config), "keeping the old configuration")
    eq(ports(), before)
    eq(station.echo(session).hop_limit, 33)
    eq(station.init(wildcard(4), wants(INFO)).one(INFO)[1], b"old")


@case
def second_daemon_says_why_it_cannot_start():
    first = Mpingd(options="-v")
    contains(network()[1].run("mpingd", status=2).stderr, "is another mpingd or ssmpingd running")
    network()[1].run("mpingd --check")
    is_stop(Station().echo(to="232.0.0.1"))
    first.daemon.wait_output("refused 198.18.*: the group is not in its ranges")
    eq(first.daemon.stop(), 0)
    eq(ports(), [])


@case
def unreachable_client_costs_the_others_nothing():
    server = Mpingd()
    network()[0].ip("route add local 100.64.0.1 dev lo")
    lost, station = Station(address="100.64.0.1"), Station()
    with server.backlog():
        for sender in lost, lost, station:
            sender.send(build("Q", *sender.echo_options()))
    eq(receive(station.sock).kind, "A")
    server.daemon.wait_output("cannot send to 100.64.0.1")


@cases(4, 6)
def backlog_keeps_every_reply_apart(version):
    """Replies to one client leave in one piece, in order; any difference must end the piece."""
    server = Mpingd(UNLIMITED)
    one, two = Station(version), Station(version)
    same_host = Station(address=one.address)
    sessions = {station: station.session() for station in (one, two, same_host)}
    heard = {(s, to): s.join(to) for s in sessions for to in (SSM[version], ASM[version])}
    expected = {sock: [] for sock in (*heard.values(), *(s.sock for s in sessions))}
    first, second = SERVER[version], SERVER[version] + "1"
    usual = one, first, SSM[version], 0
    others = [(two, *usual[1:]), (same_host, *usual[1:]), (one, second, SSM[version], 0),
              (one, first, ASM[version], 0), (*usual[:3], 1), (*usual[:3], 2000)]
    script = [usual] * 40 + [step for other in others for step in (other, other, usual, usual)]
    script += [usual, *others[:2]] * 4
    with server.backlog():
        for number, (station, source, to, size) in enumerate(script):
            options = [*station.echo_options(number, to), (13, bytes(size))]
            station.sock.sendto(build("Q", *options, sessions[station]), (source, PORT))
            for sock in station.sock, heard[station, to]:
                expected[sock].append((source, build("A", *options, (TTL, b"\x40"))))
    Station(version).init()
    for sock, replies in expected.items():
        eq([(reply.source[0], reply.data) for reply in waiting(sock)], replies)


@case
def backlog_of_clients_in_turn_is_sent_by_client_and_in_order():
    server, stations = Mpingd(), [Station() for _ in range(3)]
    for station in stations:
        # Random ports could make two share an entry, and so miss the saving.
        station.sock = udp(network()[0], station.address, 5000)
    tap = Tap(4)
    with server.backlog():
        for number in range(5):
            for station in stations:
                to = "232.9.9.9" if number == 3 else None
                station.send(build("Q", *station.echo_options(number, to)))
    Station().init()
    for station in stations:
        eq([(reply.kind, reply.options[2]) for reply in waiting(station.sock)],
           [(kind, seq(number)) for number, kind in enumerate("AAASA")])
    # A veth carries the segments of one message as one packet.
    eq(len(tap.groups()), 2 * len(stations))


@case
def backlog_on_a_path_too_narrow_for_segments():
    server, station = Mpingd(), Station(address="198.19.9.9")
    network()[1].ip("route add 198.19.9.9 via 192.0.2.2 mtu 300")
    request = build("Q", *station.echo_options(), wants(SERVER_TIME), (13, bytes(400)))
    with server.backlog():
        for _ in range(10):
            station.send(request)
    for _ in range(5):
        reply = receive(station.sock)
        eq(reply.data[1:len(request)], request[1:])
        assert any(reply.one(SERVER_TIME)[1])


def check(text, status):
    path = tmpdir() / "conf"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return run(f"mpingd --check -f {path}", status).stderr


@case
def errors_name_the_line_and_the_cause():
    for line, cause in {
        "colour blue": "colour", "ttl 256": "1 to 255", "ttl 5 6": '"6"', "allow 10.0.0.0/8":
        "from", "group 10.0.0.0/8": "multicast", "group any": "multicast",
        "group 224.0.0.0/4": "control groups", "group ff02::5": "control groups",
        "group 232.0.0.1 from ::/0": "IP version", "rate 0": "0.01", "rate -1": "0.01",
        "rate 5ms": "0.01", "rate 1,5": "0.01", "rate 1 burst 0": "burst",
        "max-clients 1000001": "1000000", "max-size 65491": "65490", "session-timeout 0": "timeout",
        "listen 232.0.0.1": "unicast", "listen 0.0.0.0:0": "port", "listen 192.0.2.1": "overlaps",
        "info two words": "quote", 'info "\\xff"': "UTF-8", "info " + "x" * 256: "255",
    }.items():
        error = check(f"listen 0.0.0.0\n{line}\n", 2)
        contains(error, "conf:2: ")
        contains(error, cause)
    contains(check("v1 on\nrequire-session on", 2), "version 1 has no sessions")


@cases(listen=(64, "listen 192.0.2.1:{n}"), group=(1024, "group ff3e::{n}"),
       rate=(1024, "rate 2 from 2001:db8::{n}"), access=(1024, "deny from 2001:db8::{n}"))
def line_limit(limit):
    most, form = limit
    lines = [form.format(n=n) + "\n" for n in range(1, most + 2)]
    check("".join(lines[:-1]) + "v1 on", 0)
    contains(check("".join(lines), 2), f"conf:{most + 1}: more than {most}")


@case
def file_as_people_save_it():
    text = "# Zürich\r\n\tTTL\u00a033 \r\n\r\nGroup  232.0.0.7\tFROM Any # ours"
    for encoding in "utf-8-sig", "utf-16":
        path = tmpdir() / "conf"
        path.write_bytes(text.encode(encoding))
        server, station = Mpingd(options=f"-f {path}"), Station()
        eq((station.init().group, station.echo(to="232.0.0.7").hop_limit), ("232.0.0.7", 33))
        server.daemon.stop()


@case
def shipped_example_is_valid_and_the_unit_waits_for_a_file():
    folder = ROOT / "tools/multicast"
    example = (folder / "mpingd.conf.example").read_text()
    check(example, 0)
    check(re.sub(r"^#(?=\w)", "", example, flags=re.M), 0)
    unit = (folder / "mpingd.service").read_text()
    paths = set(re.findall(r"/etc/\S+", unit))
    eq(len(paths), 1)
    contains(unit, f"\nConditionPathExists={paths.pop()}\n")


if __name__ == "__main__":
    main()
