# SPDX-License-Identifier: GPL-2.0
"""Every man page goes through groff, and the generated one is up to date."""

from lib import ROOT, case, cases, contains, eq, main, matches, run

FOLDER = ROOT / "docs/man"


@cases(*sorted(path.name for path in FOLDER.iterdir()))
def it_formats_without_a_warning(page):
    name, section = page.rsplit(".", 1)
    result = run(["groff", "-man", "-ww", "-Tutf8", "-P-cbou", FOLDER / page])
    eq(result.stderr, "")
    contains(result.stdout.splitlines()[0].lower(), f"{name}({section})")
    matches(result.stdout, rf"^NAME\n +{name} +- +\w")


@case
def the_policy_page_is_what_make_man_gives():
    eq((FOLDER / "xecho-policy.5").read_text(), run([ROOT / "mk/manpage"]).stdout)


main()
