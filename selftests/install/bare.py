# SPDX-License-Identifier: GPL-2.0
"""The README's commands on a Debian that has nothing but make and git: "make test-bare"."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

from install import services
from lib import ROOT, cache, cases, defer, eq, fail, fixture, main, note, run
from lib.proc import BUILD
from vm import debian
from vm.archive import DEBIAN_12, DEBIAN_13, Archive

RELEASES = {"12": DEBIAN_12, "13": DEBIAN_13}
STEPS = ("demo", "test", "deb")
# "make deb" is free to: debhelper needs man-db, which has a timer.
ENABLE_NOTHING = ("demo", "test")
# A standard Debian has kmod and procps, so only a container gains these. Neither is a daemon.
ON_EVERY_MACHINE = {"/etc/rcS.d/S01kmod", "/etc/rcS.d/S01procps"}
STEP_TIMEOUT = 2 * 3600
# Within the root. What the clone pulls from is written last, so it marks a complete root.
CLONE, ORIGIN, RECORDS = "root/xecho", "srv/xecho.git", "var/lib/xecho-bare"


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make test-bare")
    parser.add_argument("--debian", nargs="+", choices=RELEASES, default=list(RELEASES))
    parser.add_argument("--steps", nargs="+", choices=(*STEPS, "shell"), default=STEPS)
    parser.add_argument("--keep", action="store_true")
    options = parser.parse_args()
    if "shell" in options.steps and len(options.steps) + len(options.debian) > 2:
        parser.error("STEPS=shell takes no other step, and one release in DEBIAN")
    return options


def pull(root: Path) -> None:
    """Bring the clone in ROOT to the commit that is checked out here."""
    run(["git", "init", "--bare", "--initial-branch=main", root / ORIGIN])
    run(["git", "-C", root / ORIGIN, "fetch", "--update-shallow", ROOT, "+HEAD:main"])
    run(debian.inside(root, ["sh", "-ec", f"""
        [ -d /{CLONE} ] || git clone /{ORIGIN} /{CLONE}
        cd /{CLONE}
        git fetch
        git checkout -B main origin/main
        """]))


@fixture
def bare_root(release: str) -> Path:
    if OPTIONS.keep:
        root = cache.ROOT / f"bare-{release}"
        note(f"The root is kept in {root}")
    else:
        root = cache.ROOT / f"bare-{release}-{os.getpid()}"
        defer(debian.remove, root)
    if not (root / ORIGIN).exists():
        debian.remove(root)
        root.parent.mkdir(parents=True, exist_ok=True)
        debian.bootstrap(Archive(RELEASES[release]), root, ["make", "git"])
    pull(root)
    note(run(["git", "-C", root / CLONE, "log", "-1", "--format=Commit %h: %s"]).stdout)
    return root


def record(root: Path, step: str) -> Path:
    """The list of what a step has enabled. It lasts, or a second run in a kept root would pass."""
    (root / RECORDS).mkdir(exist_ok=True)
    return root / RECORDS / step


def make(release: str, step: str) -> None:
    root, log = bare_root(release), BUILD / f"bare/debian-{release}-{step}.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    note(f"make {step} is writing {log}")
    before, started = services.enabled(root), time.monotonic()
    try:
        with open(log, "wb") as output:
            status = run(debian.inside(root, ["env", "-C", f"/{CLONE}", "make", step]), status=None,
                         timeout=STEP_TIMEOUT, stdout=output, stderr=output).returncode
    finally:
        with open(record(root, step), "a") as added:
            added.writelines(f"{path}\n" for path in services.enabled(root) - before)
    note(f"make {step} took {time.monotonic() - started:.0f} s")
    if status:
        ending = log.read_text(errors="replace").splitlines()[-30:]
        fail("\n".join([f"make {step} exited with {status}; its log ends:", *ending]))


def enables_no_service(release: str, step: str) -> None:
    root = bare_root(release)
    added = services.enabled(root) & set(record(root, step).read_text().splitlines())
    eq(sorted(f"{services.package_of(root, path)}: {path}" for path in added - ON_EVERY_MACHINE),
       [], f"what make {step} enabled, by package")


def declare(release: str, step: str) -> None:
    def debian(check):
        check(release, step)

    checks = {f"{release}.make_{step}": make}
    if step in ENABLE_NOTHING:
        checks[f"{release}.make_{step}_enables_no_service"] = enables_no_service
    cases(**checks)(debian)


OPTIONS = parse()
debian.need_root()
if not (ROOT / ".git").exists():
    sys.exit("make test-bare clones the committed tree, so run it in a clone of the repository.")
if "shell" in OPTIONS.steps:
    OPTIONS.keep = True
    shell = debian.inside(bare_root(OPTIONS.debian[0]), ["env", "-C", f"/{CLONE}", "bash"])
    sys.exit(subprocess.call(shell))
for chosen in OPTIONS.debian:
    for name in OPTIONS.steps:
        declare(chosen, name)
# main() would take our options for the names of cases.
del sys.argv[1:]
main()
