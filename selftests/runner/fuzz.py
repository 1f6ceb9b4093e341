# SPDX-License-Identifier: GPL-2.0
"""Run the libFuzzer targets under ASan and UBSan, and report in KTAP."""

import argparse
import re
import shutil
from collections import deque
from dataclasses import replace
from pathlib import Path

from lib.proc import ROOT
from runner import build, catalog, options, places
from runner.catalog import Item
from runner.pool import drain, in_parallel
from runner.report import Report, Subtest

CHATTER = re.compile(r"#\d+\s+(NEW|REDUCE|pulse|RELOAD)|\s+NEW_FUNC|INFO:|\"|######")


def _corpora(item: Item, host: places.Place, fresh: bool, test: Subtest) -> list[Path]:
    """libFuzzer adds its finds to the first; seeds are only read."""
    found, made = (host.programs / part / item.name for part in ("corpus", "seeds"))
    for directory in [made, found] if fresh else [made]:
        shutil.rmtree(directory, ignore_errors=True)
    for directory in found, made:
        directory.mkdir(parents=True, exist_ok=True)
    corpora = [found, made]
    for seeds in item.settings["seeds"]:
        if (ROOT / seeds).is_dir():
            corpora.append(ROOT / seeds)
            continue
        script = replace(item, path=Path(seeds), cases=(str(made),)).command(host.programs)
        if places.attempt(host, script, {}, test.note, item.timeout) != (0, []):
            test.failed.append(f"({seeds} failed)")
    return corpora


def _fuzz(item: Item, host: places.Host, args: argparse.Namespace, test: Subtest) -> None:
    crashes = host.programs / "crashes"
    crashes.mkdir(exist_ok=True)
    corpora = _corpora(item, host, bool(args.seed), test)
    argv = [*item.command(host.programs), f"-runs={args.runs}", f"-seed={args.seed}",
            "-timeout=60", f"-artifact_prefix={crashes}/{item.name.replace('/', '-')}-",
            *item.settings["options"], *map(str, corpora)]
    finished = False

    def output(line: str) -> None:
        nonlocal finished
        finished |= bool(re.match(r"Done \d+ runs", line))
        if not CHATTER.match(line) or "Seed:" in line:
            test.note(line)

    test.read("1..1")
    # One input frees far less than this, and ASan's usual 256 MiB would halve the speed.
    asan = host.env["ASAN_OPTIONS"] + ":quarantine_size_mb=8"
    status, problems = places.attempt(host, argv, {"ASAN_OPTIONS": asan}, output)
    test.read(f"{'ok' if finished and not status and not problems else 'not ok'} 1 runs")
    test.judge(status, [])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-j", "--jobs", type=int, help="fuzzers at a time")
    parser.add_argument("--runs", type=int, default=1000000, help="inputs for each (1000000)")
    parser.add_argument("--seed", type=int, default=0,
                        help="fix the random seed, and forget what earlier runs found")
    options.add_names(parser)
    args = parser.parse_args()
    jobs = args.jobs or build.default_jobs(args.names)
    queue = deque(catalog.choose(catalog.declared("FUZZERS"), args.names))
    programs = build.programs(list(queue), "fuzz", jobs)
    report = Report(live=jobs == 1, planned=len(queue))
    hosts = [places.Host(programs) for _ in range(jobs)]

    def work(host: places.Host) -> None:
        with host:
            for item in drain(queue):
                test = report.begin(f"fuzz {item.name}")
                _fuzz(item, host, args, test)
                report.end(test)

    in_parallel(work, hosts, places.Host.close)
    report.close()


if __name__ == "__main__":
    main()
