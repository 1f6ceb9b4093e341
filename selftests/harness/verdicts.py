# SPDX-License-Identifier: GPL-2.0
"""The runner fails whatever goes wrong on the host, and passes the rest."""

import json
from pathlib import Path
from xml.etree import ElementTree

from lib import case, cases, contains, eq, main, matches, run, tmpdir, wait_for
from scratch import PASS, Project, tally


def project_with(name, text, kind="HOST_TESTS"):
    project = Project()
    project.add(kind, name, text)
    return project


@case
def a_sound_test_passes():
    eq(tally(project_with("t.sh", PASS).test(status=0, ci="true")), "1 passed, 0 failed")


@cases(failed_case=("echo 1..2; echo ok 1 a; echo not ok 2 b", "b"),
       short_plan=("echo 1..2; echo ok 1 a", "broken plan"),
       no_plan=("echo ok 1 a", "broken plan"),
       wrong_number=("echo 1..1; echo ok 2 a", "broken plan"),
       exit_status=(PASS + "; exit 3", "exit status 3"),
       killed=(PASS + "; kill -KILL $$", "exit status -9"),
       bail_out=(PASS + "; echo 'Bail out!'", "bailed out"))
def a_broken_test_fails(example):
    script, reason = example
    output = project_with("t.sh", script).test(status=1)
    matches(output, rf"^# FAILED host x/t:\(?{reason}")
    eq(tally(output), "1 passed, 1 failed")


@cases(silent="true", empty_plan="echo 1..0")
def a_test_of_nothing_fails(script):
    eq(tally(project_with("t.sh", script).test(status=1)), "0 passed, 1 failed")


@case
def a_hang_fails_though_it_chatters():
    project = project_with("t.sh", "echo 1..1; for i in $(seq 600); do echo wait; sleep 0.2; done")
    project.declare("x/t-timeout := 1")
    matches(project.test(status=1), r"^# FAILED host x/t:\(hung")


@case
def a_skip_fails_only_under_ci():
    project = project_with("t.py", """
        from lib import case, main, skip
        @case
        def absent():
            skip("no peer")
        main()
    """)
    eq(tally(project.test(status=0)), "0 passed, 0 failed, 1 skipped")
    eq(tally(project.test(status=1, ci="true")), "0 passed, 0 failed, 1 skipped")


@case
def cases_fail_alone_and_can_be_chosen():
    project = project_with("t.py", """
        from lib import Daemon, case, cases, defer, eq, fail, main, run, wait_for
        @cases(1, 2)
        def number(n):
            defer(print, "cleaned", n)
            eq(n, 2)
        @case
        def cleanup():
            defer(fail, "late")
        @case
        def command():
            run("false")
        @case
        def crash():
            daemon = Daemon(["sh", "-c", "ulimit -c 0; kill -SEGV $$"])
            wait_for(lambda: not daemon.running())
        main()
    """)
    output = project.test(status=1)
    eq(tally(output), "1 passed, 4 failed")
    contains(output, "cleaned 1")
    eq(tally(project.test("x/t:number", status=1)), "1 passed, 1 failed")
    eq(tally(project.test("x/t:number.2", status=0)), "1 passed, 0 failed")
    eq(tally(project.test("x/t:misspelt", status=1)), "0 passed, 1 failed")
    eq(project.test("x/misspelt", status=1), "")


@case
def nothing_outlives_a_test():
    output = project_with("t.sh", f"sleep 600 & echo \"# pid $!\"; {PASS}").test(status=0)
    stat = Path("/proc", matches(output, r"pid (\d+)")[1], "stat")

    def ended():
        try:
            return ") Z " in stat.read_text()
        except OSError:
            return True
    wait_for(ended, "the stray process to end")


@case
def c_cases_pass_fail_and_skip():
    output = project_with("t.c", """
        #include "lib/ktap.h"
        TEST(bad) { CHECK_EQ(1 + 1, 3); }
        TEST(good) { CHECK_STR("a", "a"); }
        TEST(absent) { SKIP("no peer"); }
    """).test(status=1)
    contains(output, "1 + 1 is 2, wanted 3")
    eq(tally(output), "1 passed, 1 failed, 1 skipped")


@cases(overflow=("char *p = malloc(1); return p[argc];", "heap-buffer-overflow"),
       undefined=("return argc + 0x7fffffff;", "signed integer overflow"),
       leak=("while (argc++ < 9) argv[0] = malloc(9); return 0;", "detected memory leaks"))
def a_sanitizer_report_fails_though_the_test_ignores_it(example):
    body, report = example
    project = project_with("t.sh", f"$XECHO_BUILD/test/x/bad 2>/dev/null; {PASS}")
    project.add("TEST_PROGRAMS", "bad.c",
                f"#include <stdlib.h>\nint main(int argc, char **argv) {{ (void)argv; {body} }}")
    output = project.test(status=1)
    contains(output, report)
    eq(tally(output), "1 passed, 1 failed")


@case
def a_fuzzer_fails_on_a_seed_that_crashes_it():
    project = project_with("f.c", """
        #include <stddef.h>
        int LLVMFuzzerTestOneInput(const char *data, size_t size);
        int LLVMFuzzerTestOneInput(const char *data, size_t size)
        {
            volatile char last = size == 5000 ? data[size] : 0;
            return last & 0;
        }
    """, "FUZZERS")
    eq(tally(project.runner("fuzz", "--runs=100", "--seed=1", status=0)), "1 passed, 0 failed")
    project.add("x/f-seeds", "seeds.sh", 'head -c 5000 /dev/zero >"$1/long"')
    output = project.runner("fuzz", "--runs=100", "--seed=1", status=1)
    contains(output, "heap-buffer-overflow")
    eq(tally(output), "0 passed, 1 failed")


@case
def a_terminal_gets_progress_and_the_output_of_failures_alone():
    project = project_with("good.sh", "echo 1..1; echo '# idle talk'; echo ok 1 a")
    project.add("HOST_TESTS", "bad.sh", "echo 1..1; echo '# the reason'; echo not ok 1 b")
    output = project.on_terminal("selftests/run -j2", status=1)
    matches(output, r"\[2/2 files, 1 passed, 1 failed, \d+:\d\d\]")
    matches(output, r"ok \d host x/good")
    contains(output, "# the reason")
    assert "idle talk" not in output
    eq(tally(output), "1 passed, 1 failed")


@case
def a_demo_that_fails_says_so_in_a_sentence():
    results = tmpdir()
    said = run(["/usr/bin/python3", "-"], 1, env={"XECHO_RESULTS": str(results)}, input="""if 1:
        from lib import tour
        tour.main("Title", lambda: None, lambda _: tour.show(None, "sh -c 'echo why; exit 3'"))
        """).stderr
    eq(said, "\nThe demo stopped: sh -c 'echo why; exit 3': exit status 3, wanted 0. "
             f"The details are in {results}/demo.log.\n")
    matches((results / "demo.log").read_text(), "(?s)Traceback.*^why$")


@case
def a_benchmark_keeps_its_figures_and_chart():
    project = project_with("b.py", """
        from lib import figures
        figures.goal("ratio", figures.record("rate", [3, 1, 8], "a second"), "times", at_least=5)
        figures.chart("rates", "<Rates>", {"one": {"ours": 3, "theirs": 1}})
    """, "HOST_BENCHES")
    contains(project.runner("bench", status=0), "at least 5: MISSED")
    results = project.root / "build/results"
    rate, ratio = map(json.loads, (results / "x-b.jsonl").read_text().splitlines())
    eq((rate["value"], ratio["met"]), (3, False))
    *_, ours, theirs = ElementTree.parse(results / "rates.svg").findall("{*}rect")
    eq(float(ours.get("width")), 3 * float(theirs.get("width")))


main()
