# SPDX-License-Identifier: GPL-2.0
"""The tools on a machine that lacks clang or the BPF libraries."""

import os

from lib import ROOT, case, cases, contains, eq, main, run, tmpdir


def make(*arguments):
    return run(["env", "-i", f"PATH={os.environ['PATH']}", "make", "-C", ROOT, *arguments]).stdout


@cases(clang="CLANG=no-such-clang", libraries="has-library=")
def the_build_leaves_xdp_out_when_it_lacks(setting):
    steps = make("--dry-run", "tools", f"O={tmpdir()}", setting)
    eq([word for word in ("-lxdp", "-lbpf", ".bpf.c", "loader.c") if word in steps], [])


@case
def such_a_xechoctl_works_and_says_what_it_lacks():
    out = tmpdir()
    make(f"{out}/bin/xechoctl", f"O={out}", "CLANG=no-such-clang", "CFLAGS=-O0")
    assert "bpf" not in run(["ldd", out / "bin/xechoctl"]).stdout
    run([out / "bin/xechoctl", "apply", "--check", "-"], input="probe on\nallow name from any\n")
    contains(run([out / "bin/xechoctl", "xdp", "attach", "lo"], 2).stderr, "built without XDP")


main()
