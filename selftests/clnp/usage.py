# SPDX-License-Identifier: GPL-2.0
"""What ping8473 refuses before it asks the kernel, its completion and its manual."""

import re

from lib import ROOT, case, cases, contains, eq, main, program, run, tmpdir

NSAP = "49.0001.00"


def refused(arguments):
    result = run(f"ping8473 {arguments}", 2)
    eq(result.stdout, "")
    return result.stderr


@cases(nothing=("", "an NSAP or a name"), two=(f"{NSAP} {NSAP}", NSAP),
       odd_digits=("49.001", "neither an NSAP"), one_octet=("49", "neither an NSAP"),
       too_long=("49" * 21, "neither an NSAP"), source=(f"-S nobody {NSAP}", '"nobody"'),
       link=(f"-I absent0 {NSAP}", "no link"), size=(f"-s 64259 {NSAP}", "64258"),
       lifetime=(f"-t 0 {NSAP}", "255"), priority=(f"--priority 15 {NSAP}", "14"),
       qos=(f"-Q 32 {NSAP}", "31"), pattern=(f"-p xyz {NSAP}", "--pattern"),
       header_as_pattern=(f"-p 8100 {NSAP}", "reply's header"),
       empty_router=(f"--source-route {NSAP}, {NSAP}", "neither an NSAP"),
       endless_route=(f"--source-route {'4900,' * 200}4900 {NSAP}", "too long"),
       two_routes=(f"--source-route {NSAP} --complete-route {NSAP} {NSAP}", "choose"),
       trace_count=(f"--trace -c 11 {NSAP}", "at most 10"),
       trace_flood=(f"--trace -f {NSAP}", "together"),
       no_hosts_file=(f"--hosts /absent {NSAP}", "/absent"))
def bad_usage(example):
    contains(refused(example[0]), example[1])


@cases(swapped=(f"# Ours\neast {NSAP}", ":2: expected"), no_name=(NSAP, ":1: expected a name"),
       short=("49 east", "2 to 20 octets"), long_name=(f"{NSAP} {'x' * 256}", ":1:"))
def bad_hosts_file(example):
    path = tmpdir() / "hosts"
    path.write_text(example[0])
    contains(refused(f"--hosts {path} east"), example[1])


@cases("utf-8", "utf-8-sig", "utf-16", "utf-16-be")
def names_are_found_however_the_file_was_saved(encoding):
    path = tmpdir() / "hosts"
    path.write_text(f"# Ours\r\n\t{NSAP}\u00a0one TWO # comment\r490002AB three", encoding)
    # Names are resolved in this order, so only the last one may be at fault.
    contains(refused(f"--hosts {path} two -S Three --source-route one,comment"), '"comment" is')


def completions(*words):
    script = f"""source /usr/share/bash-completion/bash_completion
        source {ROOT}/tools/ping8473/ping8473.bash
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*" COMP_POINT=${{#COMP_LINE}}
        _ping8473 "$1"
        printf '%s\\n' "${{COMPREPLY[@]}}" """
    return run(["bash", "-c", script, "-", program("ping8473"), *words]).stdout.split()


@case
def completion():
    path = tmpdir() / "hosts"
    path.write_text(f"{NSAP} east eastern # easter\r\n{NSAP} west\r\n")
    eq(completions("--hosts", path, "ea"), ["east", "eastern"])
    eq(completions("--hosts", path, "-S", "w"), ["west"])
    eq(completions("--hosts", path, "-s", "w"), [])
    eq(completions("--tr"), ["--trace"])
    contains(completions("-I", "l"), "lo")


@case
def the_manual_has_every_option():
    manual = (ROOT / "docs/man/ping8473.8").read_text().replace("\\-", "-")
    options = re.findall(r"^  (?:-., |    )(--[a-z-]+)", run("ping8473 --help").stdout, re.M)
    assert len(options) > 20
    eq([option for option in options if option not in manual], [])


main()
