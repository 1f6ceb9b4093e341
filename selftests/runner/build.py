# SPDX-License-Identifier: GPL-2.0
"""Build and fetch what the chosen items need, and no more."""

import compileall
import os
import platform
import shutil
import subprocess
from pathlib import Path

from lib import npm
from lib.proc import ROOT
from runner import catalog
from runner.catalog import Item
from runner.make import OUT, make
from vm import kernels

# Stands for a kernel's name where the modules are to be loaded on this machine.
RUNNING = "running"
RESULTS = OUT / "results"


def _for_make(path: Path) -> str:
    """Spelt as a plain "make" spells it: dependency files know a target by its spelling."""
    return str(path.relative_to(ROOT) if path.is_relative_to(ROOT) else path)


def programs(items: list[Item] | None, flavour: str = "", jobs: int = 1) -> Path:
    """Build for ITEMS, or everything for None; return the build directory."""
    build = OUT / flavour
    out = _for_make(build)
    folders = {item.folder for item in items or []}
    helpers = [helper for helper in catalog.declared("TEST_PROGRAMS")
               if items is None or helper.folder in folders]
    targets = {"tools"} if items is None else set()
    if flavour != "fuzz":
        targets |= {f"{out}/test/{helper.name}" for helper in helpers}
        for item in items or []:
            tools = item.settings["programs"]
            targets |= {f"{out}/{'test' if '/' in name else 'bin'}/{name}"
                        for name in tools if name != "none"}
            if not tools and item.path.suffix != ".c":
                targets.add("tools")
        for folder in {item.folder for item in items or [] if item.kind != "DEMOS"}:
            for lock in (ROOT / "selftests" / folder).glob("**/package-lock.json"):
                if "node_modules" not in lock.parts:
                    npm.modules(lock.parent)
    targets |= {f"{out}/test/{item.name}" for item in items or [] if item.path.suffix == ".c"}
    if targets:
        make(f"O={out}", f"FLAVOUR={flavour}", *sorted(targets), jobs=jobs)
    # A guest cannot keep bytecode, and is slow to make it.
    compileall.compile_dir(ROOT / "selftests", quiet=2)
    return build


def _release(kernel: str) -> str:
    return platform.release() if kernel == RUNNING else kernels.fetch(kernel).release


def module_tree(kernel: str) -> Path:
    return OUT / "kmod" / _release(kernel)


def module_root(kernel: str) -> Path:
    """A root whose lib/modules holds the kernel's modules and ours, for modprobe."""
    return OUT / "modprobe" / _release(kernel)


def modules(kernel: str, jobs: int = 1) -> None:
    release = _release(kernel)
    if kernel == RUNNING:
        stock, choice = Path("/lib/modules", release), []
    else:
        stock, choice = kernels.fetch(kernel).modules, [f"K={kernel}"]
    if list(ROOT.glob("kmod/*/Kbuild")):
        make("modules", "XECHO_TEST_MODULES=y", *choice, jobs=jobs)

    index = module_root(kernel) / "lib/modules" / release
    built = sorted(ko for folders in ("kmod/*", "selftests/*/kmod")
                   for ko in module_tree(kernel).glob(f"{folders}/*.ko"))
    stamp, state = index / "stamp", repr([stock, *((ko, ko.stat().st_mtime) for ko in built)])
    if stamp.exists() and stamp.read_text() == state:
        return
    shutil.rmtree(index, ignore_errors=True)
    (index / "updates").mkdir(parents=True)
    for path in [stock / "kernel", stock / "modules.order", *stock.glob("modules.builtin*")]:
        if path.suffix != ".bin":
            (index / path.name).symlink_to(path)
    if kernel != RUNNING:
        (index / "build").symlink_to(kernels.fetch(kernel).headers)
    for ko in built:
        subprocess.run(["strip", "--strip-debug", "-o", index / "updates" / ko.name, ko],
                       check=True)
    subprocess.run(["/sbin/depmod", "-b", module_root(kernel), release], check=True)
    stamp.write_text(state)


def default_jobs(choices: list[str]) -> int:
    """A whole run takes the machine; a few chosen tests stay in order and print as they go."""
    return 1 if choices else min(len(os.sched_getaffinity(0)), 4)
