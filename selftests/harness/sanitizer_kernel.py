# SPDX-License-Identifier: GPL-2.0
"""On the sanitizer kernel, a planted use-after-free and a planted leak fail the run."""

from lib import case, eq, fixture, main, matches
from scratch import PASS, Project, tally


@fixture
def output():
    project = Project()
    project.plant_module()
    for bug in "use-after-free", "leak":
        project.add("GUEST_TESTS", f"{bug}.sh", f"modprobe planted bug={bug}; {PASS}")
    return project.test("--kernel=debug", status=1)


@case
def a_use_after_free_fails():
    matches(output(), r"^# FAILED debug x/use-after-free:.*KASAN: slab-use-after-free")


@case
def a_leak_fails():
    matches(output(), r"^# FAILED debug kmemleak:no_leak")
    matches(output(), r"unreferenced object .*\(size 64\)")
    eq(tally(output()), "2 passed, 2 failed")


@case
def coverage_names_the_lines_that_did_not_run():
    matches(output(), r"^# +[1-9]\d\.\d% kmod/planted/planted.c \d+")


main()
