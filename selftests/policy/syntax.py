# SPDX-License-Identifier: GPL-2.0
"""What xechoctl takes and refuses before it needs a kernel."""

import random

import model
from lib import case, cases, contains, eq, main, run, tmpdir
from samples import AS_SAVED, EVERY_KEY_TEXT, EVERY_LINE, EVERY_LINE_TEXT, constant

NET = "49.0001.0200.5e00.5301.00"

# A line, what was expected, and the word that was found in its place.
MISTAKES = [
    ("permit name from any", "probe, allow, rate, link or clnp", "permit"),
    ("show", "probe, allow, rate, link or clnp", "show"),
    ("delete", "probe, allow, rate, link or clnp", None),
    ("delete delete probe", "probe, allow, rate, link or clnp", "delete"),
    ("probe", "on or off", None),
    ("probe on off", "the end of the line", "off"),
    ("allow from any", "name, index, address, neighbor or clnp", "from"),
    ("allow name,,index from any", "name, index, address, neighbor or clnp", "name,,index"),
    ("allow name, from any", "name, index, address, neighbor or clnp", "from"),
    ("allow name index from any", '"from"', "index"),
    ("allow name from 192.0.2.1/24", "a prefix with no host bits set", "192.0.2.1/24"),
    ("allow name from 2001:db8::/129", "a prefix", "2001:db8::/129"),
    ("allow name from 49.0001", "a prefix", "49.0001"),
    ("allow clnp from 192.0.2.0/24", "an NSAP prefix such as 49.0001, not an IP", "192.0.2.0/24"),
    ("allow clnp,name from 49.0001", '"any"', "49.0001"),
    ("allow all", '"from"', None),
    ("allow all from 192.0.2.1/24", "a prefix with no host bits set", "192.0.2.1/24"),
    ("allow all from 192.0.2", "a prefix", "192.0.2"),
    ("allow all from 10/8", "a prefix", "10/8"),
    ("allow all from default", "a prefix", "default"),
    ("allow all,clnp from 192.0.2.0/24", '"any"', "192.0.2.0/24"),
    ("allow name from any eth0", '"dev"', "eth0"),
    ("allow name from any dev", "a link name", None),
    ("rate 0", '"off" or a rate from 1 to 1000000000', "0"),
    ("rate -5", '"off" or a rate', "-5"),
    ("rate 1000000001", '"off" or a rate', "1000000001"),
    ("rate 10 per-source 11", "a rate from 1 to 10", "11"),
    ("rate off per-source 1", "the end of the line", "per-source"),
    ("link eth0", "accept, by-name, by-description, domain, clnp or clnp-mtu", None),
    ("link eth0 accept on accept off", "each setting once", "accept"),
    ("link sixteen--letters accept on", "a link's primary name, of at most 15", "sixteen--letters"),
    ("link eth0:1 accept on", "a link name, without /, : or spaces", "eth0:1"),
    ("link '' accept on", "a link name", ""),
    ("link caf\u00e0 accept on", "a link name, without", "caf\u00e0"),
    ("link eth0 domain a/b", "a domain of letters", "a/b"),
    ("link eth0 domain " + "d" * 32, "a domain of 1 to 31 bytes", "d" * 32),
    ("clnp on", "net, forwarding, selectors, route or neighbor", "on"),
    ("clnp selectors 30 30", "two different selectors", "30"),
    ("clnp selectors 30 256", "a reply selector from 0 to 255", "256"),
    ("clnp net 49.0001.01", "a NET, which ends in the selector 00", "49.0001.01"),
    ("clnp net 00", "an NSAP of 2 to 20 octets", "00"),
    ("clnp net " + "00" * 21, "an NSAP of up to 20 octets", "00" * 21),
    ("clnp net 192.0.2.100", "an NSAP, not an IP address", "192.0.2.100"),
    (f"clnp net {NET} dev eth*", "one link's name, not a pattern", "eth*"),
    (f"clnp neighbor {NET} dev eth0", '"lladdr"', "dev"),
    (f"clnp neighbor {NET} lladdr 0100.5e00.0001 dev eth0", "a unicast MAC", "0100.5e00.0001"),
    ("clnp route default via 0000.0000.0000 dev eth0", "a unicast MAC", "0000.0000.0000"),
    ("clnp route default via router dev eth0", "a NET or a MAC address", "router"),
    (f"clnp route default via {NET}", '"dev"', None),
    ("clnp route default blackhole", '"via" or "discard"', "blackhole"),
    (f"clnp route default discard via {NET}", '"dev"', "via"),
    ("link eth0 clnp-mtu 511", "an MTU", "511"),
    ("link eth0 clnp-mtu 65536", "an MTU", "65536"),
]


def check(text, status=0):
    result = run("xechoctl apply --check -", status, input=text)
    eq(result.stdout, "")
    return result.stderr


@case
def every_line_is_taken_and_can_be_taken_back():
    deletions = "".join(f"delete {line}\n" for line in EVERY_LINE)
    eq(check(EVERY_LINE_TEXT + deletions + EVERY_LINE_TEXT + EVERY_KEY_TEXT), "")


@case
def a_mistake_names_its_line_and_what_was_expected():
    for line, expected, found in MISTAKES:
        message = check(f"probe on\n\n# a comment\n{line}\nnonsense\n", 2)
        contains(message, f"xechoctl: stdin:4: expected {expected}")
        contains(message, ", found the end of the line" if found is None else f', found "{found}"')


@cases(**AS_SAVED)
def a_file_as_people_save_it_is_taken(data):
    # Its one link with clnp on has accept off.
    eq([line.split(": ")[1:4] for line in check(data).splitlines()],
       [[f"stdin:{number}", "warning", "the line allows no clnp"] for number in (8, 11, 12)])


@case
def an_error_names_the_file_and_escapes_what_it_quotes():
    path = tmpdir() / "policy"
    contains(run(["xechoctl", "apply", "--check", path], 2).stderr, f"cannot read {path}: No such")
    path.write_text('probe on\r\nprobe "\\x1b[2J"\r\n')
    eq(run(["xechoctl", "apply", path, "--check"], 2).stderr,
       f'xechoctl: {path}:2: expected on or off, found "\\x1b[2J"\n')


@case
def deletions_are_judged_as_the_model_judges_them():
    for seed in range(30):
        rng, policy, lines = random.Random(seed), model.Policy(), []
        # Misses are left out, but for one that ends the file.
        while True:
            deleting, line = model.random_edit(rng, policy)
            missed = deleting and not policy.delete(line)
            if not deleting:
                policy.add(line)
            if not missed or len(lines) > 200:
                lines.append("delete " * deleting + model.text(line))
            if missed and len(lines) > 201:
                break
        eq(check("\n".join(lines), 2),
           f"xechoctl: stdin:{len(lines)}: the policy has no such line\n", f"seed {seed}")


@case
def the_limit_on_lines_is_the_modules():
    most = constant("kmod/core/draft.h", "XECHO_MAX_LINES")
    text = "".join(f"link l{n} accept on\n" for n in range(most)) + "link l0 clnp on\nprobe on\n"
    eq(check(text, 2), f"xechoctl: stdin:{most + 2}: the most lines in a policy is {most}\n")


@case
def a_usage_error_says_what_is_wrong():
    for arguments, message in [
        ("frobnicate", "expected a command (show, save,"),
        ("probe maybe", 'expected on or off, found "maybe"'),
        ("flush eth0", 'expected nothing more, found "eth0"'),
        ("apply", "expected a file"),
        ("apply a b", 'expected nothing more, found "b"'),
        ("--check probe on", "--check goes only with apply"),
        ("--check flush", "--check goes only with apply"),
        ("--check diff -", "--check goes only with apply"),
        ("--strict flush", "--strict goes only with apply, diff or a line"),
        ("diff", "expected a file"),
        ("show --prometheus", "--prometheus goes only with stats"),
        ("-j stats --prometheus", "not with -j"),
        ("check name,index from ::1 dev lo", "expected name, index, address, neighbor or clnp"),
        ("check name from ::/0 dev lo", "expected an IP address"),
        ("check clnp from 49.0001 dev lo target lo", 'expected nothing more, found "target"'),
        ("-n a/b show", "is not the name of a network namespace"),
        ("-n no-such-namespace show", 'there is no network namespace "no-such-namespace"'),
    ]:
        result = run(f"xechoctl {arguments}", 2)
        contains(result.stderr, message)
        eq(result.stdout, "")


main()
