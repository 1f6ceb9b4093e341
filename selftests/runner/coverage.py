# SPDX-License-Identifier: GPL-2.0
"""Line coverage of kmod/, from the sanitizer kernel's gcov counters."""

import itertools
import json
import shlex
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

from lib.proc import ROOT
from runner import build
from vm.kernels import DEBUG

COUNTS = build.RESULTS / "gcov"
UNCOVERED = build.RESULTS / "uncovered.txt"

Lines = dict[int, bool]


def reset() -> None:
    shutil.rmtree(COUNTS, ignore_errors=True)
    COUNTS.mkdir(parents=True)


def save() -> str:
    """Shell code for a guest that is about to end. Its counters outlive unloading."""
    counters = shlex.quote(f"/sys/kernel/debug/gcov{build.module_tree(DEBUG).resolve()}")
    return f"""
if cd {counters} 2>/dev/null; then
    cp -r kmod "$(mktemp -d {shlex.quote(str(COUNTS))}/XXXXXX)" || exit
fi
"""


def _read() -> dict[str, Lines]:
    tree = build.module_tree(DEBUG).resolve()
    # Notes without counters belong to a module that no test loaded: all its lines count.
    inputs = [*COUNTS.glob("*/kmod/**/*.gcda"),
              *(notes for notes in tree.glob("kmod/**/*.gcno") if notes.with_suffix(".c").exists())]
    files: dict[str, Lines] = defaultdict(dict)
    if not inputs:
        return files
    output = subprocess.run(["gcov", "--json-format", "--stdout", *inputs], check=True,
                            capture_output=True, text=True).stdout
    for document in output.splitlines():
        for file in json.loads(document)["files"]:
            path = Path(file["file"]).resolve()
            if path.is_relative_to(ROOT / "kmod"):
                lines = files[str(path.relative_to(ROOT))]
                for line in file["lines"]:
                    number = line["line_number"]
                    lines[number] = lines.get(number, False) or line["count"] > 0
    return files


def _gaps(lines: Lines) -> str:
    runs = [list(run) for hit, run in itertools.groupby(sorted(lines), lines.get) if not hit]
    return " ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def summary() -> list[str]:
    """A line for each file, then the total; the uncovered lines' text goes to a file."""
    files = dict(sorted((name, lines) for name, lines in _read().items() if lines))
    if not files:
        return []
    with open(UNCOVERED, "w") as listing:
        for name, lines in files.items():
            source = (ROOT / name).read_text().splitlines()
            listing.writelines(f"{name}:{number}:{text}\n" for number, text in enumerate(source, 1)
                               if not lines.get(number, True))
    hit = sum(sum(lines.values()) for lines in files.values())
    total = sum(map(len, files.values()))
    return [*(f"{sum(lines.values()) / len(lines):6.1%} {name} {_gaps(lines)}".rstrip()
              for name, lines in files.items()),
            f"Line coverage of kmod/: {hit / total:.1%} ({hit} of {total}); "
            f"the rest is in {UNCOVERED}"]
