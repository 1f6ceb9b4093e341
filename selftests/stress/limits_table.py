# SPDX-License-Identifier: GPL-2.0
"""docs/limits.md against the constants in the source, both ways."""

import re
from os.path import commonprefix

from lib import ROOT, case, eq, fail, main

SOURCES = {str(path.relative_to(ROOT)): path.read_text().replace("\\\n", " ")
           for top in ("kmod", "tools", "uapi") for path in (ROOT / top).glob("**/*.[ch]")}
UNITS = {"KiB": 1 << 10, "MiB": 1 << 20}
# Times come out in seconds.
OUTSIDE = {"SEC": 1, "HZ": 1, "MIB": 1 << 20, "SZ_1M": 1 << 20, "SZ_32M": 32 << 20,
           "UINT32_MAX": 2**32 - 1, "rate_make": lambda count, time, burst: (time / count, burst)}
# Named like limits, but sizes of buffers, ranges of fields, or derived from a row.
NOT_LIMITS = """
    ESIS_PDU_MAX ESIS_ADDRESSES_MAX LINEAR_DATA_MAX CLNP_QUOTE_MAX SKB_MAX_RX_HEADROOM
    XECHO_EXTENSION_HEADERS_MAX XECHO_CREDIT_MAX XECHO_CLNP_PRIORITY_MAX XECHO_CLNP_QOS_MAX
    NSAP_MAX AGE_MAX NETLINK_GROUPS_MAX OPTIONS_MAX SHOWN_MAX VERDICTS_MAX
    EXPLANATIONS_MAX NAMED_MAX EXTENSION_MAX WIRE_PACKET_MAX
    SEGMENT_MAX POLICY_ENDPOINTS_MAX UNFRAGMENTED_MAX MP_MESSAGE_MAX
    LABELLED_MAX STEM_MAX BORDER_MAX LOSSES_MAX KEYS_SHOWN_MAX PIT_TOKEN_MAX FRAME_HEADER_MAX
    PATH_BITMAP_MAX
    RECONNECT_PAUSE_MAX WAIT_MAX ECHO_DATA_MAX ILDCP_CODE_MAX ILDCP_DATA_MAX ILP_PACKET_MAX
    GENERALIZED_MAX""".split()


def source(suffix):
    paths = [path for path in SOURCES if path.endswith(f"/{suffix}")]
    eq(len(paths), 1, f"the files that end in {suffix}")
    return paths[0]


def definition(path, name):
    """A macro's text, or the first value that something of this name is given."""
    for pattern in (rf"^#define {name} +(.*?)(?:/\*.*)?$",
                    rf'\[{name}\] = \{{ "[^"]*", ([^}}]*)\}}',
                    rf"\b{name}\]? = (?:\{{ \.tv_sec = )?((?:[^,;(){{}}]|\([^()]*\))+)"):
        if found := re.search(pattern, SOURCES[path], re.M):
            return " ".join(found[1].split()).replace("/", "//")
    return None


def value(path, name):
    text = definition(path, name) or fail(f"{path} has no {name}")
    names = dict(OUTSIDE)
    for other in set(re.findall(r"\b[A-Z]\w+", text)) - set(OUTSIDE):
        nearest = sorted(SOURCES, key=lambda p: -len(commonprefix([p, path])))
        names[other] = value(next(p for p in nearest if f"#define {other} " in SOURCES[p]), other)
    return eval(text, names)


def figures(path, name):
    result = value(path, name)
    if name.startswith("LIMIT_"):
        _, initial, most, unit = result
        return [initial * unit, most * unit]
    return list(result) if isinstance(result, tuple) else [result]


def rows():
    """Each row's subject, the figures of its limit, and the constants that it names."""
    lines = [line for line in (ROOT / "docs/limits.md").read_text().splitlines()
             if line.startswith("|")]
    for line in lines[2:]:
        what, limit, _, _, where = (cell.strip() for cell in line.split("|")[1:-1])
        constants = []
        for word in where.split():
            if "/" in word:
                path = source(word)
            else:
                constants.append((path, word))
        yield what, [int(number.replace(",", "")) * UNITS.get(unit, 1) for number, unit in
                     re.findall(r"(\d+(?:,\d{3})*)(?: (KiB|MiB))?", limit)], constants


@case
def each_figure_is_the_one_in_the_source():
    table = list(rows())
    assert len(table) > 50
    for what, stated, constants in table:
        eq(stated, [figure for constant in constants for figure in figures(*constant)], what)


@case
def each_maximum_in_the_source_has_a_row():
    listed = {constant for _, _, constants in rows() for constant in constants}
    defined = {(path, name) for path, text in SOURCES.items()
               for name in re.findall(r"^#define (\w*MAX\w*) ", text, re.M)}
    eq(sorted(entry for entry in defined - listed if entry[1] not in NOT_LIMITS), [],
       "missing from docs/limits.md, and from NOT_LIMITS")


main()
