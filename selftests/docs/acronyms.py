# SPDX-License-Identifier: GPL-2.0
"""Each page spells out an acronym of the glossary by the end of its first paragraph with it."""

import re

from lib import ROOT, case, eq, main

GLOSSARY = ROOT / "docs/glossary.md"
ACRONYMS = dict(re.findall(r"^\| ([A-Z]\S+) \| (.*?) \|",
                           GLOSSARY.read_text().split("## Acronyms")[1], re.M)[1:])
# Code, headings and a man page's NAME have no room for an explanation.
NOT_PROSE = re.compile(r"^```.*?^```|^\.EX.*?^\.EE|^\.SH (?:NAME|SYNOPSIS).*?(?=^\.SH)|`[^`]*`|"
                       r"^(?:#|    |\.SH|\.SS|\.TH|\.\\\")[^\n]*|\\fB\\%.*?\\fP|\]\(.*?\)",
                       re.M | re.S)
PARAGRAPH_END = re.compile(r"\n(?:\n|\||- |\.[A-Z]P|\.S[HS]|\.RE)|\Z")


def plain(text):
    return " ".join(re.sub(r"\\-|-", " ", text).lower().split())


def unexplained(text):
    prose = NOT_PROSE.sub("", text)
    found = []
    for acronym, words in ACRONYMS.items():
        spelling = acronym.replace("-", r"\\?-")
        if use := re.search(rf"(?<![\w/-]){spelling}s?(?![\w-])", prose):
            if plain(words) not in plain(prose[:PARAGRAPH_END.search(prose, use.end()).start()]):
                found.append(acronym)
    return found


@case
def every_page_spells_them_out():
    pages = {*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("docs/man/*")} - {GLOSSARY}
    eq({page.name: missing for page in sorted(pages) if (missing := unexplained(page.read_text()))},
       {})


@case
def planted_faults_are_found():
    eq(unexplained("# XDP\n\nA VRF, `CLNP` and a NET (network\nentity title).\n\n"
                   "VRF is virtual routing and forwarding.\n"), ["VRF"])


main()
