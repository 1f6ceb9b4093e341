# SPDX-License-Identifier: GPL-2.0
"""The files of kmod/clnp depend on each other in one direction."""

import re

from lib import ROOT, case, eq, main

TOP = ROOT / "kmod/clnp"
LAYERS = ["wire", "table", "send", "protocol", "receive", "."]


def dependencies():
    """What each file includes, with a source file and its header taken as one."""
    graph = {}
    for path in TOP.glob("**/*.[ch]"):
        unit = path.relative_to(TOP).with_suffix("")
        included = re.findall(r'#include "(?!core/)(?:clnp/)?(.*)\.h"', path.read_text())
        graph.setdefault(unit, set()).update({type(unit)(name) for name in included} - {unit})
    assert len(graph) > 20
    return graph


@case
def no_file_uses_a_higher_layer():
    eq([(unit, used) for unit, uses in dependencies().items() for used in uses
        if LAYERS.index(str(used.parent)) > LAYERS.index(str(unit.parent))], [])


@case
def a_header_declares_what_its_own_file_defines():
    prototype = re.compile(r"^(?!static)(?:\w[\w ]*[ *])?(\w+)\([^{;]*\);", re.M)
    declared = [(header, name) for header in TOP.glob("**/*.h")
                for name in prototype.findall(header.read_text())]
    assert len(declared) > 40
    eq([(header.name, name) for header, name in declared
        if not re.search(rf"^(\w.*\W)?{name}\(", header.with_suffix(".c").read_text(), re.M)], [])


main()
