# SPDX-License-Identifier: GPL-2.0
"""What the Markdown pages refer to exists: tests, files and headings."""

import re
from collections import Counter
from functools import cache

from lib import ROOT, case, eq, main, tmpdir
from runner.catalog import declared

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^```.*?^```", re.M | re.S)
# The cases are read from the source, since a guest's test cannot be started here.
CASE = {".py": re.compile(r"^@cases?\b.*?^def (\w+)", re.M | re.S),
        ".c": re.compile(r"^TEST\((\w+)\)", re.M)}


@cache
def cases_by_file():
    return {item.name: CASE[item.path.suffix].findall((ROOT / item.path).read_text())
            for item in declared("HOST_TESTS", "GUEST_TESTS") if item.path.suffix in CASE}


def tests_named(text):
    """Each FOLDER/FILE:CASE that starts a code span or follows T=."""
    return [(file, name)
            for file, names in re.findall(r"(?:`|\bT=)([a-z]\w*/\w+):([^`\s]+)", text)
            for name in names.split(",")]


def missing_tests(text):
    return [f"{file}:{name}" for file, name in tests_named(text)
            if name not in cases_by_file().get(file, [])]


def anchors(page):
    """The headings, as GitHub names them."""
    headings = re.findall(r"^#+ +(.*)", FENCED.sub("", page.read_text()), re.M)
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                     for heading in headings)
    return {f"{slug}-{n}" if n else slug for slug, count in counts.items() for n in range(count)}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not target.exists() or name.startswith("/"):
        return False
    return not anchor or (target.suffix == ".md" and anchor in anchors(target))


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", page.read_text()))
    links = re.findall(r'(?:\]\(|^\[[^]]+\]: +|\b(?:src|href)=")([^\s)"]+)', prose, re.M)
    return [link for link in links if not re.match(r"\w+:", link) and not resolves(page, link)]


def in_every_page(find):
    return [f"{page.relative_to(ROOT)}: {fault}" for page in PAGES
            for fault in (find(page) if page.exists() else ["the page is missing"])]


@case
def each_test_that_a_page_names_exists():
    eq(in_every_page(lambda page: missing_tests(page.read_text())), [])


@case
def each_requirement_names_a_test():
    tables = re.findall(r"^\|.*\| Tests \|\n.*\n((?:\|.*\n)+)",
                        (ROOT / "docs/conformance.md").read_text(), re.M)
    assert tables
    for row in "".join(tables).splitlines():
        cell = row.split("|")[-2].strip()
        eq(cell, "<br>".join(f"`{file}:{name}`" for file, name in tests_named(cell)) or None, row)


@case
def each_link_and_anchor_resolves():
    eq(in_every_page(broken_links), [])


@case
def planted_faults_are_found():
    eq(missing_tests("`docs/references:planted_faults_are_found` `docs/references:anchors` "
                     "`docs/gone:one` T=docs/references:planted_faults_are_found,two"),
       ["docs/references:anchors", "docs/gone:one", "docs/references:two"])
    page = tmpdir() / "page.md"
    page.write_text("# A `b`, c\n```\n# Code\n[a](unseen)\n```\n## Twice\n## Twice\n"
                    "[a](#a-b-c) [a](page.md#twice-1) [a](https://example.org/#x) `[a](unseen)`\n"
                    "[a](#code) [a](page.md#twice-2) ![a](gone.svg) [a](/etc)\n[a]: gone.md\n")
    eq(broken_links(page), ["#code", "page.md#twice-2", "gone.svg", "/etc", "gone.md"])


main()
