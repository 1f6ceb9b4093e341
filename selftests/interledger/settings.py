# SPDX-License-Identifier: GPL-2.0
"""ilpingd's configuration, ilping's options, token files, and what is installed beside them."""

import codecs
import re

from lib import ROOT, case, cases, contains, eq, main, matches, program, run, tmpdir
from peers import Listener, btp_child
from rig import ALICE, TOKENS, Ilping, Ilpingd, certificates, no_token_in, private_network

GOOD = "address test.node\nlisten btp+ws://:0\npeer alice token-env ALICE\n"
FOLDER = ROOT / "tools/interledger"


def check(config, status, env=None):
    path = tmpdir() / "ilpingd.conf"
    path.write_text(config)
    output = run(["ilpingd", "--check", "-f", path], status, env={**TOKENS, **(env or {})}).stderr
    no_token_in(output)
    return output


@case
def check_opens_no_port():
    private_network()
    busy = Listener()
    config = GOOD + f"listen http://:{busy.port}\nparent btp+ws://127.0.0.1:{busy.port}"
    contains(check(config, 0), "valid")
    assert not busy.has_caller()
    contains(run("ilpingd -f -", 2, config, env=TOKENS).stderr, "Address already in use")


@cases(keyword=("lisen x", "expected address, allow"),
       address=("address node", "an ILP address"),
       prefix=("allow return g.", "no last dot"),
       scale=("asset EUR 256", "from 0 to 255"),
       negative=("amount min -1", "a whole number"),
       fraction=("amount min 0.5", "a whole number"),
       rate=("rate per-peer 0", "from 1 to"),
       pending=("limit pending 1000001", "to 1000000"),
       connections=("limit connections 16385", "to 16384"),
       size=("limit message-size 65537", "to 65536"),
       margin=("expiry margin 0", "a time from"),
       scheme=("listen ws://:1", "must begin with btp+ws://"),
       no_slashes=("listen http:7770", "followed by ://"),
       name_as_host=("listen http://example.com:1", "must be an IP address"),
       no_cert=("listen https://:1", "cert FILE"),
       cert_for_nothing=("listen http://:1 cert x", "need a URL with TLS"),
       missing_cert=("listen https://:1 cert none.pem", "none.pem: No such file"),
       no_token=("peer bob", "token-file or token-env"),
       inline_token=("peer bob token x-s3cret", 'found "token"'),
       two_tokens=("peer bob token-env BOB token-file x", "two ways"),
       same_token=("peer bob token-env ALICE", "line 3 has the same token"),
       same_name=("peer alice token-env BOB", "on line 3 already"),
       dotted_name=("peer a.b token-env BOB", "a peer name of letters"),
       long_name=(f"peer {'n' * 64} token-env BOB", "1 to 63 bytes"),
       unset=("peer bob token-env x-s3cret", "variable is not set"),
       missing_file=("peer bob token-file none", "none: No such file"),
       async_alone=("peer bob token-env BOB async", "need an http://"),
       no_listener=("peer bob token-env BOB url http://localhost", "listen http://"),
       ca_for_nothing=("parent btp+ws://localhost ca-file x", "needs a URL with TLS"),
       stray_url=("btp+ws://u:x-s3cret@localhost", 'only right after "parent"'),
       slash=("parent btp+ws://x-s3cret:1/x-s3cret@localhost", "percent-encode"),
       hash=("parent btp+ws://x-s3cret:1#x@localhost", "%23"),
       long_path=(f"parent btp+ws://localhost/{'p' * 1023}", "longer than 1023"))
def bad_line(row):
    matches(check(GOOD + row[0], 2), rf"ilpingd.conf:4: .*{re.escape(row[1])}")


@cases(empty=("", "nothing to serve"),
       no_address=("listen http://:0", '"address" line is needed'),
       no_peer=("address g.a\nlisten http://:0", "nobody could log in"),
       no_listener=("parent btp+ws://localhost\npeer a token-env BOB", 'need a "listen"'),
       asset=("parent btp+ws://localhost\nasset EUR 2", "the parent tells both"),
       amounts=(GOOD + "amount min 5 max 4", "is above"),
       two_parents=("parent btp+ws://localhost\n" * 2, "on line 1"),
       same_port=("listen http://:1\nlisten btp+ws://localhost:1", "on line 1"),
       callback=("listen http://0.0.0.0:1\nparent http://localhost token-env BOB async",
                 '"callback URL"'))
def bad_file(row):
    contains(check(row[0], 2), row[1])


@case
def key_of_another_certificate():
    contains(check(GOOD + f"listen https://:0 cert {certificates()}/ca.pem "
                   f"key {certificates()}/key.pem", 2), "key values mismatch")


@cases(peers=(1023, "peer p{0} token-env T{0}\n", "more than 1024 peers"),
       listeners=(15, "listen http://:0\n", "more than 16 listeners"),
       prefixes=(1024, "allow return g.p{0}\n", "more than 1024 return prefixes"))
def table_limit(row):
    room, line, refusal = row
    env = {f"T{n}": f"t{n}" for n in range(1025)}
    full = GOOD + "".join(line.format(n) for n in range(room))
    check(full, 0, env)
    contains(check(full + line.format(room), 2, env), refusal)


@case
def token_limit():
    config = GOOD + "peer bob token-env LONG"
    check(config, 0, {"LONG": "t" * 4096})
    for token, refusal in [("t" * 4097, "longer than 4096"), ("", "empty"),
                           ("x-s3cret\r\nHost: y", "control character")]:
        contains(check(config, 2, {"LONG": token}), refusal)


@cases(plain=lambda text: text.encode(),
       windows=lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
       utf16=lambda text: text.encode("utf-16"),
       untidy=lambda text: ("\n \t" + text.replace(" ", "\t ").rstrip()).encode())
def files_as_people_save_them(save):
    daemon = Ilpingd(GOOD)
    daemon.path.with_name("bob.token").write_bytes(save("b0b+s3cret/=\n"))
    daemon.path.write_bytes(save("ADDRESS test.node\nListen BTP+WS://:0 # any port\n"
                                 "PEER bob Token-File bob.token\n"))
    contains(daemon.reload(), "reloaded")
    btp_child(daemon.ports[0], "b0b+s3cret/=", "bob")


@cases(two_words="x-s3cret y", two_lines="x-s3cret\ny-s3cret", comment="x-s3cret#y", empty="\n")
def bad_token_file(text):
    path = tmpdir() / "token"
    path.write_text(text)
    contains(Ilping(f"--via btp+ws://127.0.0.1:1 --token-file {path} g.x").text(2), str(path))


BTP, HTTP = (f"--via {scheme}://:{ALICE}@127.0.0.1:1" for scheme in ("btp+ws", "http"))


@cases(no_via=("g.x", "--via is required"),
       no_destination=(BTP, "expected a destination"),
       two=(f"{BTP} g.x g.y", "nothing more"),
       host_name=(f"{BTP} example", "not an ILP address"),
       swapped=(f"--via g.x btp+ws://u:{ALICE}@localhost", "not an ILP address"),
       misspelt=(f"--vai=btp+ws://u:{ALICE}@localhost g.x", "unknown"),
       no_scheme=(f"--via u:{ALICE}@localhost g.x", "must begin with"),
       bare=("--via 127.0.0.1:1 g.x", "must begin with"),
       no_colon=(f"--via http://{ALICE}@localhost g.x", "put a colon"),
       port=("--via btp+ws://localhost:65536 g.x", "not a URL"),
       two_tokens=(f"{BTP} --token-file x g.x", "give one"),
       negative=(f"{BTP} --amount -1 g.x", "expected a number"),
       fraction=(f"{BTP} --amount 0.5 g.x", "expected a number"),
       unbounded=(f"{BTP} --amount 1 -w 5 g.x", "needs --max-spend"),
       flood=(f"{BTP} --amount 1 -f g.x", "needs --max-spend"),
       too_dear=(f"{BTP} --amount 2 --max-spend 1 g.x", "more than --max-spend"),
       asset=(f"{BTP} --address g.me --asset XRP g.x", "like XRP:9"),
       asset_alone=(f"{BTP} --asset XRP:9 g.x", "goes with --address"),
       plain_ca=(f"{BTP} --ca-file x g.x", "needs TLS"),
       missing_ca=("--via https://localhost --ca-file none g.x", "No such file"),
       btp_listen=(f"{BTP} --listen http://:0 g.x", "are for HTTP"),
       no_listen=(f"{HTTP} g.x", "add --listen"),
       async_alone=(f"{HTTP} -u --async g.x", "need --listen"),
       open_listener=("--via http://127.0.0.1:1 --listen http://:0 g.x", "needs a token"),
       no_cert=(f"{HTTP} --listen https://:0 g.x", "go together"),
       wildcard=(f"{HTTP} --async --listen http://0.0.0.0:0 g.x", "--callback"))
def bad_usage(row):
    contains(Ilping(row[0]).text(2), row[1])


def complete(*words):
    script = f"""
        source /usr/share/bash-completion/bash_completion; source {words[0]}.bash
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"; COMP_POINT=${{#COMP_LINE}}
        _{words[0]} {program(words[0])}; printf '%s\\n' "${{COMPREPLY[@]}}"
    """
    return set(run(["bash", "-c", script, "bash", *words], cwd=FOLDER).stdout.split())


@cases(ilping=1, ilpingd=8)
def every_option_completes_and_is_in_the_manual(section):
    tool = "ilping" if section == 1 else "ilpingd"
    options = set(re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", run([tool, "--help"]).stdout, re.M))
    eq(complete(tool, "--"), options)
    page = (ROOT / f"docs/man/{tool}.{section}").read_text().replace("\\-", "-")
    for option in options:
        matches(page, rf"{option}\b")


@case
def arguments_complete():
    eq(complete("ilping", "--via", "btp"), {"btp+ws://", "btp+wss://"})
    eq(complete("ilping", "--token-file", "bui"), {"build.mk"})
    eq(complete("ilpingd", "-f", "bui"), {"build.mk"})


@case
def unit_is_valid_and_confined():
    unit = tmpdir() / "ilpingd.service"
    unit.write_text((FOLDER / unit.name).read_text().replace("/usr/bin/ilpingd",
                                                             program("ilpingd")))
    eq(run(["systemd-analyze", "verify", "--man=no", "--recursive-errors=no", unit]).stderr,
       "")
    run(["systemd-analyze", "security", "--offline=yes", "--threshold=15", unit])
    contains(unit.read_text(), "ConditionPathExists=/etc/xecho/ilpingd.conf")


main()
