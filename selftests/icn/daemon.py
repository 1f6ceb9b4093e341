# SPDX-License-Identifier: GPL-2.0
"""Running icnfwd: its key, config file, reload, sockets, unit and completion."""

import re
import signal
import socket
import stat

from lib import (ROOT, Daemon, Netns, case, contains, eq, main, matches, program, run, tmpdir,
                 veth)
from net import (Forwarder, Key, Peer, Upstream, fetch, icnping, key, namespace, new_port, ping,
                 routed)
from wire import CCNX, NDN, NO_ROUTE, STALE, Path

TOOLS = ROOT / "tools/icn"


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def check(text, status, *arguments):
    """What --check says of a file. It looks for the key where there is none."""
    namespace()
    path = tmpdir() / "conf"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    result = run(["icnfwd", "--check", "-v", "-f", path, *arguments], status,
                 env={"STATE_DIRECTORY": str(path.parent)})
    eq(list(path.parent.iterdir()), [path], "files after --check")
    return result.stderr


@case
def the_first_start_makes_a_key():
    namespace()
    home = tmpdir()
    options = {"env": {"HOME": str(home), "XDG_STATE_HOME": "", "STATE_DIRECTORY": ""}, "umask": 0}
    command = "icnfwd --listen udp://127.0.0.1:6363 --name /example/r1"
    first = Daemon(command, "ready", **options)
    folder = home / ".local/state/icnfwd"
    eq({path.name: mode(path) for path in folder.iterdir()},
       {"example+r1.key": 0o600, "example+r1.key.pub": 0o644})
    eq(mode(folder), 0o700)
    fingerprint = matches(first.stderr, "sha256:.*")[0]
    ping(NDN, "udp://127.0.0.1", "--trust", fingerprint, "/example/r1")
    eq(first.stop(), 0)

    (folder / "example+r1.key.pub").write_text("damaged")
    assert "new key" not in Daemon(command, "ready", **options).stderr
    ping(NDN, "udp://127.0.0.1", "--trust", folder / "example+r1.key.pub", "/example/r1")


@case
def a_key_that_cannot_be_written_whole_is_not_written():
    folder = tmpdir()
    result = run(["bash", "-c", 'trap "" XFSZ; ulimit -f 1; exec "$@"', "-", program("icnfwd"),
                  "-n", "/r", "-l", f"udp://127.0.0.1:{new_port()}", "-k", folder / "key"], 2)
    contains(result.stderr, "cannot write the key")
    eq(list(folder.iterdir()), [])


@case
def a_bad_key_is_refused_and_left_alone():
    path = tmpdir() / "key"
    for content, permissions, words in ((key(0).path.read_bytes(), 0o604, "chmod 600"),
                                        (b"", 0o600, "not an unencrypted RSA key"),
                                        (Key(1024).path.read_bytes(), 0o600, "2048 to 4096")):
        path.write_bytes(content)
        path.chmod(permissions)
        for checking in [], ["--check"]:
            contains(run(["icnfwd", "-n", "/r", "-l", f"udp://127.0.0.1:{new_port()}", "-k", path,
                          *checking], 2).stderr, words)
        eq(path.read_bytes(), content)


@case
def errors_name_the_line_and_what_was_expected():
    for line, words in [
        ("rout /a via udp://127.0.0.1", "route"), ("route a via udp://127.0.0.1", "starts with /"),
        ("route /a udp://127.0.0.1", "via"), ("route /a via 127.0.0.1", "udp://HOST:PORT"),
        ("route /a via unix:///x", "a forwarder at"), ("route /a via udp://[::1] cost -1", "cost"),
        ("listen udp://127.0.0.1:65536", "PORT"), ("listen unix://relative", "absolute"),
        ("name /", "first component"), ("name /a#b", "%23"), ("name /a /b", "/b"),
        ("allow from 192.0.2.1/24", "prefix"), ("rate 10 per-face 11", "10"),
        ("route /a via udp://[::1] noecho", "no-echo"), ("mtu 255", "256"),
        ("route /a via tcp://[::1] mtu 1400", "UDP"), ("strategy /a asf", "multicast"),
        ("route /a via udp://[::1] mtu 1400 mtu 1300", "already"), ("tcp-apps on", "any-user"),
        ("limit pit 0", "Interests"), ("limit cache 1", "store"), ("label-lifetime 0", "off"),
    ]:
        message = check(f"name /r\nlisten udp://127.0.0.1\n{line}\n", 2)
        contains(message, "conf:3: ")
        contains(message.partition("conf:3: ")[2], words)
    contains(check("", 2), "--name")
    contains(check("name /r", 2), "--listen")
    contains(check("", 2, "--name", "r"), "--name: expected a name")
    contains(check("route / via udp://224.0.23.170", 2, "-n", "/r", "-l", "udp://[::1]"), "unicast")


@case
def labels_in_names_are_understood_or_remarked_on():
    ccnx, text = Upstream(), Upstream()
    forwarder = Forwarder("/r", f"route ccnx:/NAME=a/App:1=b via {ccnx.uri}",
                          f"route /room/name=kitchen via {text.uri}",
                          f"route ccnx:/file/Chunk=0 via {text.uri}")
    matches(forwarder.stderr, 'line 7: in "/room/name=kitchen".* taken as text.*\n.*1 more')
    forwarder.udp().send(CCNX.interest([(1, b"a"), (0x1001, b"b")]),
                         NDN.interest("/room/name=kitchen"), CCNX.interest("/file/Chunk=0"))
    ccnx.get("interest"), text.get("interest"), text.get("interest")

    # The first release read this name as text, and named the key after that.
    folder = tmpdir()
    (folder / "NAME%3Dr.key").hardlink_to(key(0).path)
    named = Daemon(f"icnfwd -n ccnx:/NAME=r -l udp://127.0.0.1:{new_port()}", "ready",
                   env={"STATE_DIRECTORY": str(folder)})
    contains(named.stderr, f"answering for /r with the key {key(0).fingerprint}")


@case
def files_as_people_save_them():
    text = (ROOT / "selftests/icn/sample.conf").read_text()
    want = check(text, 0)
    contains(want, "2 names, 3 listeners, 3 prefixes, 3 next hops, 1 regions, 1 borders, 2 allowed")
    for variant in (text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16"),
                    text.replace(" ", "\t").upper().rstrip()):
        eq(check(variant, 0), want)


@case
def the_example_is_valid_and_stays_on_loopback():
    text = (TOOLS / "icnfwd.conf.example").read_text()
    check(text, 0)
    eq(re.findall(r"^listen (?:udp|tcp)://([^:]*)", text, re.M), ["127.0.0.1"])
    check(re.sub(r"^#(?=[a-z])", "", text, flags=re.M), 0)


@case
def reload_keeps_labels_applications_and_pending_interests():
    forwarder, consumer, up = routed()
    app, new = forwarder.app().register(NDN, "/app"), Upstream()
    route = f"route /data via {up.uri}"
    consumer.send(NDN.interest("/data/x", path=Path()))
    up.get("interest")

    contains(forwarder.reload(route, f"route /new via {new.uri}", "name /new/name"), "reloaded")
    up.send(NDN.data("/data/x"))
    path = consumer.get("data").path.steering()
    fetch(NDN, consumer, new, "/new/x")
    consumer.ask(NDN.echo("/new/name"))

    for line, words in ("bad", "conf:6:"), ("listen udp://127.0.0.2", "needs a restart"):
        matches(forwarder.reload(line), f"{words}.*keeping the old")
    consumer.send(NDN.echo("/data/y", path=path))
    up.get("interest")
    contains(forwarder.reload("limit store 1"), "reloaded")
    eq(consumer.get("nack").reason, STALE)
    consumer.refused(NDN.interest("/new/y"), NO_ROUTE)
    eq(forwarder.counters()["store"], 1)
    fetch(NDN, consumer, app, "/app/x")


@case
def allow_lines():
    forwarder, refused, up = routed("allow from 127.0.0.2")
    refused.send(NDN.echo("/example/r1"))
    forwarder.tcp().closed()
    udp, tcp = forwarder.udp("127.0.0.2"), forwarder.tcp("127.0.0.2")
    fetch(NDN, udp, up, "/data/a-next-hop-needs-no-line")
    tcp.quiet()

    forwarder.reload("allow from 127.0.0.1")
    tcp.closed()
    udp.send(NDN.echo("/example/r1"))
    refused.quiet()
    eq(forwarder.counters()["refused"], 3)


@case
def a_wildcard_listener_answers_from_the_address_asked():
    other, port = Netns("other"), new_port()
    veth(namespace(), "a", other, "b", "192.0.2.1/24 192.0.2.2/24 2001:db8::1/64 2001:db8::2/64 "
         "fe80::1/64", "192.0.2.9/24 2001:db8::9/64 fe80::9/64")
    forwarder = Forwarder("/r", f"listen udp://0.0.0.0:{port}", f"listen udp://[::]:{port}")
    for host in "192.0.2.1", "192.0.2.2", "[2001:db8::1]", "[2001:db8::2]", "[fe80::1%b]":
        other.run(icnping(NDN, f"udp://{host}:{port}", "/r"))

    peer = Peer(other.socket(socket.AF_INET, socket.SOCK_DGRAM))
    peer.sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    peer.sock.sendto(NDN.echo("/r"), ("192.0.2.255", port))
    peer.sock.connect(("192.0.2.1", port))
    peer.quiet()
    eq(forwarder.counters()["malformed"], 1)


@case
def sockets_in_use_and_left_over():
    first = Forwarder()
    eq(mode(first.socket), 0o660)
    command = ["icnfwd", "-n", "/r", "-k", key(0).path, "-l"]
    for uri in first.uri, first.tcp_uri, f"unix://{first.socket}", f"unix://{first.file}":
        contains(run([*command, uri], 2).stderr, f"cannot listen on {uri}: Address already in use")
    assert first.file.read_text()
    first.stop(signal.SIGKILL)
    second = Daemon([*command, f"unix://{first.socket}"], "ready")
    first.app().register(NDN, "/app")
    eq((second.stop(), first.socket.exists()), (0, False))


@case
def it_needs_no_privilege():
    folder, uri = tmpdir(), f"udp://127.0.0.1:{new_port()}"
    copy = folder / "key"
    copy.write_bytes(key(0).path.read_bytes())
    copy.chmod(0o600)
    drop = ["setpriv", "--no-new-privs", "--bounding-set=-all", "--inh-caps=-all"]
    Daemon([*drop, program("icnfwd"), "-n", "/r", "-l", uri, "-k", copy], "ready")
    run([*drop, program("icnping"), *icnping(NDN, uri, "/r")[1:]])


@case
def the_unit_is_hardened_and_waits_for_a_config():
    unit = (TOOLS / "icnfwd.service").read_text()
    path = matches(unit, "^ConditionPathExists=(.*)")[1]
    matches(unit, f"^ExecStart=.* {path}$")
    matches(unit, "^User=icnfwd$")
    run(["systemd-analyze", "security", "--offline=true", "--threshold=20",
         TOOLS / "icnfwd.service"])


def complete(line):
    tool = line.split()[0]
    script = f"""
        . /usr/share/bash-completion/bash_completion; . {TOOLS}/{tool}.bash
        COMP_LINE=$1; COMP_POINT=${{#1}}; read -ra COMP_WORDS <<<"$1"
        [[ $1 == *' ' ]] && COMP_WORDS+=(''); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _{tool} {program(tool)}; echo "${{COMPREPLY[@]}}"
    """
    return run(["bash", "-c", script, "-", line]).stdout.split()


@case
def completion_and_manuals_know_every_option():
    namespace()
    eq(complete("icnping --mode f"), ["fallback"])
    eq(complete("icnping --via u"), ["udp://", "unix://"])
    eq(complete("icnping -I l"), ["lo"])
    eq(complete("icnfwd --listen t"), ["tcp://"])
    for tool, page in ("icnping", "icnping.1"), ("icnfwd", "icnfwd.8"):
        options = re.findall(r"^  (?:-., |    )(--[a-z0-9-]+)", run([tool, "--help"]).stdout, re.M)
        eq(sorted(complete(f"{tool} --")), sorted(options))
        for option in options:
            contains((ROOT / "docs/man" / page).read_text(), option.replace("-", r"\-"))


@case
def the_docs_list_every_unassigned_number():
    numbers = re.findall(r"(\w+) = (\w+),", (TOOLS / "wire/unassigned.h").read_text())
    table = re.findall(r"^\| `(\w+)` \| (\w+) \|", (ROOT / "docs/icn-wire.md").read_text(), re.M)
    assert numbers
    eq([(name, int(value, 0)) for name, value in table],
       [(name, int(value, 0)) for name, value in numbers])


main()
