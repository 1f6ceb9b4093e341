# SPDX-License-Identifier: GPL-2.0
"""Each of make's install targets still puts its files where it did."""

import os

from compat.frozen import still_offered
from lib import ROOT, case, eq, fixture, main, run, tmpdir
from lib.proc import BUILD

PARTS = "kernel-tools", "multicast", "icn", "interledger", "doc"
FOLDERS = ("BINDIR", "DATADIR", "DOCDIR", "INCLUDEDIR", "MANDIR", "COMPLETIONDIR", "UNITDIR",
           "SYSUSERSDIR")


@fixture
def built():
    """A build directory with the tools under test, and an empty file for each module."""
    out = tmpdir()
    (out / "bin").symlink_to(BUILD / "bin")
    (out / "include/generated").mkdir(parents=True)
    (out / "include/generated/utsrelease.h").write_text('#define UTS_RELEASE "6.1.0"\n')
    for folder, module in ("core", "xecho"), ("icmp", "xecho_icmp"), ("clnp", "xecho_clnp"):
        (out / f"kmod/6.1.0/kmod/{folder}").mkdir(parents=True)
        (out / f"kmod/6.1.0/kmod/{folder}/{module}.ko").touch()
    return out


def make(stage, *arguments):
    """The files under STAGE afterwards. Nothing gets built, not by a sub-make either."""
    old = ["modules", *(built() / "bin" / path.name for path in (BUILD / "bin").iterdir())]
    command = ["make", f"O={built()}", f"KDIR={built()}", *(f"--old-file={name}" for name in old)]
    run(["env", "-i", f"PATH={os.environ['PATH']}", *command, f"MAKE={' '.join(command)}",
         f"DESTDIR={stage}", *arguments], cwd=ROOT)
    # The guides are prose, and may be renamed.
    return {f"/{path.relative_to(stage)}" for path in stage.rglob("*")
            if path.is_file() and path.suffix not in (".md", ".svg")}


@case
def targets_and_variables():
    facts = {f"make install-{part}: {file}" for part in (*PARTS, "modules")
             for file in make(tmpdir(), f"install-{part}")}
    moved = make(tmpdir(), "install-tools", *(f"{name}=/{name}" for name in FOLDERS))
    facts |= {f"with each variable set to its name: {os.path.dirname(file)}" for file in moved}
    still_offered("install.txt", facts)


@case
def the_whole_is_its_parts_and_uninstall_takes_it_away():
    whole, parts = tmpdir(), tmpdir()
    installed = make(whole, "install", "PREFIX=/opt")
    eq(installed, make(parts, "PREFIX=/opt", *(f"install-{part}" for part in (*PARTS, "modules"))))
    modules = {file for file in installed if not file.startswith("/opt/")}
    eq({os.path.splitext(file)[1] for file in modules}, {".ko"})
    eq(make(parts, "uninstall-tools", "PREFIX=/opt"), modules)
    eq(make(parts, "uninstall-modules"), set())
    eq(make(whole, "uninstall", "PREFIX=/opt"), set())


main()
