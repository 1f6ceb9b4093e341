# SPDX-License-Identifier: GPL-2.0
"""A WARN, an oops or a hang in a guest fails the test that caused it, and no other."""

from lib import case, cases, contains, eq, fixture, main, matches
from scratch import PASS, Project, tally
from vm.guest import is_emulator_fault


@fixture
def output():
    project = Project()
    project.plant_module()
    project.add("GUEST_TESTS", "warn.sh", f"modprobe planted bug=warn; {PASS}")
    project.add("GUEST_TESTS", "oops.sh", f"{PASS}; modprobe planted bug=oops")
    project.add("GUEST_TESTS", "hang.sh", "echo 1..1; sleep 600")
    project.add("GUEST_TESTS", "sound.sh", f"modprobe planted && {PASS}")
    project.declare("x/hang-timeout := 1")
    return project.test("--kernel=6.12", status=1)


@cases(warn=("warn", "kernel report: .*WARNING:"), oops=("oops", "kernel report: .*kernel BUG"),
       hang=("hang", "hung"))
def trouble_fails(example):
    name, reason = example
    matches(output(), rf"^# FAILED 6.12 x/{name}:\({reason}")


@case
def the_next_test_gets_a_new_guest():
    contains(output(), "\nok 4 6.12 x/sound\n")
    eq(tally(output()), "3 passed, 3 failed")


@case
def only_a_breakpoint_missing_from_memory_is_blamed_on_qemu():
    oops, stale, real = "[ 3.1] Oops: int3: 0000 [#1]", "Code: 60 66 <90> 48", "Code: c3 cc <cc> 48"
    assert is_emulator_fault([oops, stale, real])
    assert not is_emulator_fault([oops, real, stale])
    assert not is_emulator_fault(["[ 3.0] WARNING: CPU: 1", stale, oops, stale])
    assert not is_emulator_fault(["[ 3.1] Oops: invalid opcode: 0000 [#1]", stale])


main()
