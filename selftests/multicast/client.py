# SPDX-License-Identifier: GPL-2.0
"""mping against a server that the test plays. The network is drawn in bed.py."""

import signal
import socket
import struct
import time

from lib import ROOT, case, cases, contains, eq, main, matches, program, run
from lib.clientcheck import json_events, select
from multicast.bed import SERVER, network, receive, udp, waiting
from multicast.packets import (ASM, CLIENT_ID, CLIENT_TIME, GROUP, INFO, OPTION_REQUEST, PORT,
                               PREFIX, SEQ, SERVER_TIME, SESSION, SSM, TTL, V2, VERSION, build,
                               group, prefix, seq, stamp, wants, wildcard)

TICKET = (SESSION, b"a session of any length")
TTL64 = (TTL, b"\x40")


class Play:
    """Starts mping with a timeout that never passes: the script decides how the run ends."""

    def __init__(self, options="", operands="", version=4, pace="-i 0.01"):
        self.version, self.sock = version, self.socket(SERVER[version])
        self.mping = network()[0].daemon(
            f"mping -W 600 {pace} {options} {SERVER[version]} {operands}")

    def socket(self, address, port=PORT):
        sock = udp(network()[1], address, port)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"s0")
        return sock

    def expect(self, kind):
        while (message := receive(self.sock)).kind != kind:
            eq(message.kind, "I", "only Init may be repeated")
        self.client, self.id = message.source, message.one(CLIENT_ID)
        return message

    def await_init(self):
        """Pass over the requests that left before mping had been told to stop."""
        while receive(self.sock).kind != "I":
            pass

    def respond(self, *options, version=V2):
        self.sock.sendto(build("S", version, self.id, *options), self.client)

    def offer(self, address=None, *more):
        init = self.expect("I")
        self.group = address or SSM[self.version]
        self.respond(group(self.group), *more)
        return init

    def reply(self, request, *more, multicast=False, hop_limit=64, sock=None):
        control = ((socket.SOL_IP, socket.IP_TTL) if self.version == 4
                   else (socket.IPPROTO_IPV6, socket.IPV6_HOPLIMIT))
        data = build("A", *(o for o in request.options if o[0] != SESSION), *more)
        (sock or self.sock).sendmsg([data], [(*control, struct.pack("i", hop_limit))], 0,
                                    (self.group if multicast else self.client[0], self.client[1]))

    def both(self, request, *more):
        self.reply(request, *more)
        self.reply(request, *more, multicast=True)

    def end(self, status, after=None, count=1):
        """Wait for the end, or interrupt once AFTER has been printed."""
        if after:
            self.mping.wait_output(after, count)
            self.mping.signal(signal.SIGINT)
        eq(self.mping.wait(), status, "exit status")
        return self.mping.output

    def events(self, status, after=None, count=1):
        self.end(status, after, count)
        return json_events(self.mping.stdout, status)


@cases(4, 6)
def messages_follow_the_matrix(version):
    before = int(time.time())
    play = Play("-c 2", version=version)
    init = play.offer(None, (4711, b"unknown"), TICKET)
    eq((init.one(VERSION), set(init.types)), (V2, {VERSION, CLIENT_ID, PREFIX}))
    eq(init.all(PREFIX)[-1], wildcard(version))
    for number in 1, 2:
        request = play.expect("Q")
        eq(sorted(request.options), sorted([
            V2, init.one(CLIENT_ID), seq(number), request.one(CLIENT_TIME), group(SSM[version]),
            wants(SERVER_TIME), TICKET]))
        seconds, microseconds = struct.unpack("!II", request.one(CLIENT_TIME)[1])
        assert before <= seconds <= time.time() and microseconds < 10**6
        play.both(request, (4711, b"unknown"), (7, b""), (8, b"x"), TTL64)
    contains(play.end(0), "multicast: 2 sent, 2 received, 0% loss")


@case
def at_most_one_request_a_second_by_default():
    play = Play("-c 2", pace="")
    start = time.monotonic()
    play.offer()
    for _ in range(2):
        play.both(play.expect("Q"))
    # Only a lower bound, which no load can break.
    assert time.monotonic() - start >= 1
    play.end(0)


@case
def init_keeps_the_order_of_preference_and_is_retried():
    play = Play("-c 1", "239.1.0.0/17 232.5.6.7 0.0.0.0/0")
    lost = play.expect("I")
    eq(lost.all(PREFIX), [prefix("239.1.0.0/17"), prefix("232.5.6.7"), wildcard(4)])
    eq(play.offer("232.5.6.7").data, lost.data)
    request = play.expect("Q")
    assert SESSION not in request.types
    play.both(request)
    play.end(0)


@case
def newest_session_id_is_echoed():
    play = Play("-c 1000")
    play.offer(None, (SESSION, b"first"))
    eq(play.expect("Q").one(SESSION)[1], b"first")
    play.respond(group(SSM[4]), TICKET)
    assert any(play.expect("Q").one(SESSION) == TICKET for _ in range(999))


@cases(4, 6)
def joins_for_the_server_alone_unless_asm(version):
    def joins(table):
        return network()[0].run(f"cat /proc/net/{table}{'6' * (version == 6)}").stdout

    for options, address in ("", SSM[version]), ("--asm", ASM[version]):
        play = Play(f"-c 1 {options}", version=version)
        init = play.offer(address)
        request = play.expect("Q")
        source = socket.inet_pton(play.sock.family, SERVER[version]).hex()
        eq(source in joins("mcfilter"), not options)
        eq(wildcard(version) in init.options, not options)
        play.both(request)
        contains(play.end(0), f"joined ({'*' if options else SERVER[version]}, {address}) on c0")
        assert source not in joins("mcfilter")
        play.sock.close()


@case
def stops_when_told_to():
    play = Play("-j", pace="-i 0.2")
    play.offer()
    play.both(play.expect("Q"))
    play.respond(play.expect("Q").one(SEQ))
    play.await_init()
    play.respond(prefix("232.1.0.0/16"), prefix("239.0.0.9"))
    eq(select(play.events(4), "note", kind="refused")[0]["detail"],
       {"prefixes": ["232.1.0.0/16", "239.0.0.9"]})
    contains(play.mping.stderr, "told us to stop; it offers 232.1.0.0/16, 239.0.0.9")


@cases(same=SSM[4], another="232.1.1.1")
def a_lost_session_is_replaced_and_costs_no_probe(address):
    play = Play("-c 2")
    play.offer(None, (SESSION, b"first"))
    play.both(play.expect("Q"))
    play.respond(play.expect("Q").one(SEQ))
    play.offer(address, TICKET)
    request = play.expect("Q")
    eq((request.one(SESSION), request.group), (TICKET, address))
    play.both(request)
    contains(play.end(0), "multicast: 2 sent, 2 received, 0% loss")


@case
def a_request_that_a_new_session_does_not_help_ends_the_run():
    play = Play("-c 1")
    for _ in range(2):
        play.offer()
        play.respond(play.expect("Q").one(SEQ))
    contains(play.end(4), "told us to stop")


@case
def the_last_probe_is_repeated_until_the_tree_is_up():
    play = Play("-j -c 2 --max-loss 0")
    play.offer()
    for _ in range(2):
        play.reply(last := play.expect("Q"))
    repeat = play.expect("Q")
    eq(repeat.one(SEQ), last.one(SEQ))
    play.both(repeat)
    play.mping.wait_output('"channel":"multicast"')
    events = play.events(0, '"event":"reply"', 3)
    unicast, multicast = select(events, "statistics")
    eq([unicast["sent"], unicast["duplicates"], multicast["received"]], [2, 0, 1])
    assert multicast["rtt_max_ms"] <= multicast["detail"]["tree_setup_ms"] - 1000


@case
def a_request_without_either_reply_points_to_the_rate():
    play = Play("-c 1 -W 1", pace="")
    play.offer()
    text = play.end(1)
    matches(text, "1 request drew neither reply, which the server's rate may .* behind one NAT")
    assert "firewall" not in text


@case
def a_watch_names_the_rate_at_once():
    play = Play("--watch -W 0.1", pace="")
    play.offer()
    play.mping.wait_output("the server's rate may explain")


@cases("init", "response", "reply")
def stops_at_another_version(when):
    play = Play()
    if when == "init":
        play.expect("I")
    else:
        play.offer()
        request = play.expect("Q")
    if when == "reply":
        request.options[request.types.index(VERSION)] = (VERSION, b"\3")
        play.reply(request)
    else:
        play.respond(version=(VERSION, b"\3"))
    contains(play.end(4), "speaks version 3")


@case
def no_group_shows_what_is_on_offer():
    play = Play(operands="239.0.0.0/8")
    play.expect("I")
    play.respond(prefix("232.0.0.0/8"), (PREFIX, b"\0\x63\0"), prefix("ff3e::/32"))
    contains(play.end(4), "gave us no group; it offers 232.0.0.0/8, ff3e::/32\n")
    eq([m for m in waiting(play.sock) if m.kind != "I"], [])


@cases(unicast=("", "192.0.2.9"), family=("", SSM[6]), control=("", "224.0.0.5"),
       outside=("232.1.0.0/16", SSM[4]), ssm=("--asm", SSM[4]))
def unwanted_group_is_not_joined(given):
    play = Play(operands=given[0])
    play.offer(given[1])
    contains(play.end(4), f"group {given[1]}, which we did not ask for")


@cases("", "-j")
def information_is_escaped(options):
    play = Play(f"--info {options}")
    init = play.expect("I")
    eq((init.one(OPTION_REQUEST), init.all(PREFIX)), (wants(INFO), []))
    play.respond((INFO, "é\x1b[2J\n".encode() + b"\xff"), prefix("232.0.0.0/8"))
    if options:
        eq(select(play.events(0), "note", kind="info")[0]["detail"],
           {"information": "é\x1b[2J\n\ufffd", "version": 2, "prefixes": ["232.0.0.0/8"]})
    else:
        eq(play.end(0), "server: é\\x1b[2J\\x0a\\xff, protocol version 2\ngroups: 232.0.0.0/8\n")


@cases(4, 6)
def legs_are_reported_apart(version):
    play = Play("-j -c 6", version=version)
    play.offer()
    for number in range(1, 7):
        request = play.expect("Q")
        play.reply(request, (TTL, b"\x64"), hop_limit=97)
        for _ in range({3: 2, 4: 1, 6: 1}.get(number, 0)):
            play.reply(request, (TTL, b"\x20"), multicast=True, hop_limit=27)
    events = play.events(0, '"event":"reply"', 10)
    unicast, multicast = select(events, "statistics")
    eq([unicast[k] for k in ("channel", "received", "detail")], ["unicast", 6, {"hops": 3}])
    eq([multicast[k] for k in ("received", "duplicates", "loss_percent")], [3, 1, 50])
    setup = multicast["detail"].pop("tree_setup_ms")
    eq(multicast["detail"], {"hops": 5, "first_seq": 3, "loss_since_first_percent": 25})
    assert setup >= 20 and setup >= select(events, "reply", channel="multicast")[0]["rtt_ms"]
    assert "detail" not in events[-1] or not events[-1]["detail"], "no timestamps, no difference"


@case
def a_watch_gets_a_new_session_after_a_restart():
    play = Play("--watch -v", pace="-i 0.05")
    play.offer()
    play.both(play.expect("Q"))
    play.mping.wait_output(": multicast arrives$")
    play.respond(play.expect("Q").one(SEQ))
    play.await_init()
    play.respond(group(play.group), TICKET)
    request = play.expect("Q")
    eq(request.one(SESSION), TICKET)
    play.both(request)
    contains(play.end(0, "^multicast from", 2), "state: multicast arrives")


@case
def a_watch_waits_for_the_server():
    mping = network()[0].daemon(f"mping --until up -p 7000 {SERVER[4]}", ": no answer$")
    network()[1].daemon("mpingd -p 7000")
    eq(mping.wait(), 0)


@case
def no_hop_count_without_the_ttl_option():
    play = Play("-c 1")
    play.offer()
    play.both(play.expect("Q"))
    assert "hop" not in play.end(0)


@case
def one_way_difference_comes_from_the_servers_timestamps():
    play = Play("-j -c 1")
    play.offer()
    request = play.expect("Q")
    # By a clock that is far off, and wraps, multicast left 1000.25 seconds later.
    play.reply(request, stamp(SERVER_TIME, 2**32 - 1, 750000))
    play.reply(request, stamp(SERVER_TIME, 1000), multicast=True)
    events = play.events(0)
    unicast, multicast = (select(events, "reply", channel=c)[0]["rtt_ms"]
                          for c in ("unicast", "multicast"))
    difference = events[-1]["detail"]["delay_difference_avg_ms"]
    assert abs(difference - (multicast - unicast - 1000250)) < 0.01


@cases("link", "ssm-routing", "asm-routing", "ssm-range", "size", "scope")
def unicast_alone_gives_3_and_a_cause(cause):
    options, address = {"asm-routing": ("--asm", ASM[4]), "ssm-range": ("--asm", SSM[4]),
                        "size": ("-s 2000", ""), "scope": ("", "224.0.0.99")}.get(cause, ("", ""))
    hop_limit = 64 if cause == "link" else 60
    play = Play(f"-j -c 1 {options}", address)
    play.offer(address)
    play.reply(play.expect("Q"), TTL64, hop_limit=hop_limit)
    eq(play.events(3, '"event":"reply"')[-1]["detail"]["likely_cause"], cause)
    contains(play.mping.stderr, "unicast arrives, but multicast does not: ")


@cases(no_hop_count=("", ()), any_source=("--asm", (TTL64,)))
def no_router_is_blamed_for_a_server_on_this_link(given):
    play = Play(f"-j -c 1 {given[0]}", SSM[4])
    play.offer()
    play.reply(play.expect("Q"), *given[1])
    eq(play.events(3, '"event":"reply"')[-1]["detail"]["likely_cause"], "link")


@case
def multicast_alone_is_success():
    play = Play("-c 1")
    play.offer()
    play.reply(play.expect("Q"), multicast=True)
    contains(play.end(0, "^multicast from"), "multicast arrives, but unicast does not")


@case
def multicast_still_under_way_has_not_stopped():
    play = Play("-c 4")
    play.offer()
    first = play.expect("Q")
    # It shows that multicast may take this long, so the later ones are not overdue.
    time.sleep(0.5)
    play.both(first)
    for _ in range(3):
        play.reply(play.expect("Q"))
    assert "stopped" not in play.end(0, r"^\w+cast from", 5)


@cases(some_loss=2, outage=3)
def multicast_that_stops_is_down(missing):
    # Late replies count too, so the short timeout cannot outrun the test.
    play = Play("-j --no-init -W 0.1", pace="-i 0.1")
    play.group = SSM[4]
    play.both(play.expect("Q"))
    for _ in range(missing):
        play.reply(play.expect("Q"))
    play.mping.wait_output(r'"timeout".*"multicast","seq":5\b')
    events = play.events(3 if missing == 3 else 0, '"event":"reply"', 2 + missing)
    eq(events[-1].get("detail", {}).get("likely_cause"), "stopped" if missing == 3 else None)
    eq("multicast stopped after seq=1 " in play.mping.output, missing == 3)
    eq("after seq=1, but the run ended too soon" in play.mping.output, missing == 2)


@case
def foreign_and_broken_replies_are_ignored():
    play = Play("-j -c 1 --asm")
    play.offer(ASM[4])
    request = play.expect("Q")
    others = [o for o in request.options if o[0] not in (CLIENT_ID, SEQ)]
    good = build("A", *others, play.id, seq(1))
    for stranger in play.socket("192.0.2.11"), play.socket(SERVER[4], 9904):
        stranger.sendto(build("S", V2, play.id, seq(1)), play.client)
    for to in play.client, (ASM[4], play.client[1]):
        for data in (build("A", *others, (CLIENT_ID, bytes(8)), seq(1)), b"", b"A", good[:-1],
                     build("A", *others, seq(1)), build("A", *others, play.id, seq(2)),
                     build("A", *others, play.id), good + b"\0\x09\xff\xff", request.data,
                     good + b"\0\x09\0\0", build("S", V2, (CLIENT_ID, bytes(8)), seq(1))):
            play.sock.sendto(data, to)
    play.sock.sendto(build("S", V2, play.id, seq(1)), (ASM[4], play.client[1]))
    play.both(request, (TTL, b"\x45"))
    eq([reply["detail"] for reply in select(play.events(0), "reply")], [{"hops": 5}] * 2)


@cases(4, 6)
def a_server_that_answers_from_another_address_is_joined_there(version):
    play = Play("-j -c 1", version=version)
    play.expect("I")
    other = {4: "192.0.2.11", 6: "2001:db8::11"}[version]
    answering, play.group = play.socket(other, 5555), SSM[version]
    answering.sendto(build("S", V2, play.id, group(play.group)), play.client)
    request = play.expect("Q")
    for multicast in False, True:
        play.reply(request, multicast=multicast, sock=answering)
    eq([reply["from"] for reply in select(play.events(0), "reply")], [other] * 2)
    matches(play.mping.stderr, f"multicast comes from .?{other}.?:5555, .*NAT.*must join")


@case
def no_init_suits_a_server_that_only_echoes():
    play = Play("-c 1 --no-init -s 3000 -t 7", "232.7.0.0/16")
    request = receive(play.sock)
    eq((request.kind, len(request.data), request.hop_limit), ("Q", 3000, 7))
    eq(request.one(GROUP), group("232.7.0.234"))
    play.client, play.group = request.source, request.group
    play.both(request)
    play.end(0)


@case
def network_error_is_shown_and_the_run_goes_on():
    play = Play()
    play.offer()
    play.expect("Q")
    play.sock.close()
    matches(play.end(1, "port unreachable", 3), r"^error from 192.0.2.1: port unreachable seq=\d")


@case
def no_server():
    client, server = network()
    result = client.run(f"mping -j {SERVER[4]}", 1)
    json_events(result.stdout, 1)
    matches(result.stderr, "port 9903: nothing listens; trying version 1.*\n.*port 4321: nothing")
    silent = udp(server, SERVER[4], 7000)
    contains(client.run(f"mping -W 0.05 -p 7000 {SERVER[4]}", 1).stderr, "port 7000: no answer")
    eq([message.kind for message in waiting(silent)], ["I"] * 3)
    contains(client.run(f"mping -w 0.05 -p 7000 {SERVER[4]}", 1).stderr, "before the server had")
    contains(client.run("mping 198.51.100.1", 2).stderr, "check the routes")


@case
def usage_errors():
    with network()[0]:
        for arguments, cause in {
            "": "a server", "232.1.1.1": "not a unicast", "192.0.2.1 10.0.0.1": "multicast group",
            "192.0.2.1 any": "multicast group", "192.0.2.1 232.0.0.1 ff3e::1": "IPv4 group",
            "-6 2001:db8::1 232.0.0.1": "IPv6 group", "192.0.2.1 ff3e::1": "192.0.2.1",
            "--info 192.0.2.1 232.0.0.1": "--info", "-p 0 192.0.2.1": "65535", "fe80::1": "%LINK",
            "-s 65491 192.0.2.1": "65490", "192.0.2.1" + " 232.0.0.1" * 33: "more than 32",
            "--mesh": "a host", "--mesh 232.0.0.1": "a host", "--mesh --v1 192.0.2.1": "--v1",
            "--mesh 192.0.2.2": "name the others", "--mesh 192.0.2.1 2001:db8::1": "in common",
            "--mesh 192.0.2.1 232.0.0.1 232.0.0.2": "one group", "--mesh" + " a" * 257: "256",
            "--mesh 192.0.2.1 224.0.0.5": "control groups",
        }.items():
            contains(run(f"mping {arguments}", 2).stderr, cause)


@case
def bash_completion():
    def offered(line):
        tool = line.split()[0]
        script = f"""source /usr/share/bash-completion/bash_completion
            source '{ROOT}/tools/multicast/{tool}.bash'
            COMP_LINE='{line}' COMP_WORDS=({line}) COMP_POINT={len(line)}
            COMP_CWORD={len(line.split()) - 1}
            _{tool} '{program(tool)}'; echo "${{COMPREPLY[*]}}" """
        return sorted(network()[0].run(["bash", "-c", script]).stdout.split())

    eq(offered("mping --in"), ["--info", "--interface", "--interval"])
    eq(offered("mping -I c"), ["c0", "c1"])
    eq(offered("mpingd --g"), ["--group"])
    eq(offered("mpingd --c"), ["--check", "--config"])


if __name__ == "__main__":
    main()
