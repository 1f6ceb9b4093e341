# SPDX-License-Identifier: GPL-2.0
"""Fills the corpus of fuzz_list with a list of each form."""

import sys
from pathlib import Path

SEEDS = ["192.0.2.2 lo index 1-3 # plain\n", "r1\tPort 2\nr1\t\n", "sep=;\n::1;name;lo\n",
         'Title\n#,Router,ifIndex,Site (a)\n1,r1,"1,2","x\n""y"""\n', "proxy interface\n::1 lo\n",
         "host\ttarget\tjob\nr1\tneighbor ::7\t'a' # note\n"]

for number, seed in enumerate(SEEDS):
    Path(sys.argv[1], str(number)).write_text(seed)
Path(sys.argv[1], "utf16").write_text(SEEDS[3], "utf-16")
