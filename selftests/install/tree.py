# SPDX-License-Identifier: GPL-2.0
"""What "make install", "make uninstall" and "make dist" leave on the disk."""

import os
import re
import tarfile

from lib import ROOT, case, cases, contains, eq, fixture, main, matches, run, tmpdir
from lib.proc import BUILD

PROGRAMS = "eping icnfwd icnping ilping ilpingd mping mpingd ping8473 xecho-isis xechoctl".split()
UNITS = ["eping-exporter.service", "icnfwd.service", "ilpingd.service", "mpingd.service",
         "xecho.service", "xecho-isis.service", "xecho-xdp@.service"]


def make(*arguments, folder=ROOT):
    # The directories of an outer "make" are in our environment.
    return run(["env", "-i", f"PATH={os.environ['PATH']}", "make", "-C", folder, *arguments])


def install(*settings):
    """The tools that were built for the tests, as they are."""
    make("install-tools", f"O={BUILD}", *settings,
         *(f"--old-file={BUILD}/bin/{name}" for name in PROGRAMS))


def names(folder, pattern="*"):
    return sorted(path.name for path in folder.glob(pattern))


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@fixture
def prefix():
    folder = tmpdir()
    install(f"PREFIX={folder}")
    return folder


@fixture
def tarball():
    folder = tmpdir()
    make("dist", f"O={folder}")
    return next(folder.glob("*.tar.gz"))


@fixture
def version():
    return run("xechoctl --version").stdout.split()[-1]


@case
def every_program_comes_with_its_man_page_and_completion():
    declared = " ".join(re.findall(r"^PROGRAMS *\+= (.*)", "".join(
        path.read_text() for path in ROOT.glob("tools/*/build.mk")), re.M))
    eq(sorted(declared.split()), PROGRAMS)
    eq(names(prefix() / "share/bash-completion/completions"), PROGRAMS)
    for name in PROGRAMS:
        contains(run([prefix() / "bin" / name, "--version"]).stdout, version())
        eq(len(names(prefix(), f"share/man/man[18]/{name}.[18]")), 1, name)


@cases(man=("docs/man/*", "share/man/man?/*"), headers=("uapi/linux/*", "include/linux/*"),
       specs=("uapi/*.yaml", "share/xecho/netlink/*"), schema=("docs/schema/*", "share/xecho/*.*"),
       units=("tools/*/*.service", "lib/systemd/system/*"))
def none_is_left_out(patterns):
    assert names(ROOT, patterns[0])
    eq(names(prefix(), patterns[1]), names(ROOT, patterns[0]))


@case
def the_headers_compile_where_they_are():
    for header in names(prefix() / "include/linux"):
        run(["gcc", "-Wall", "-Werror", "-fsyntax-only", f"-I{prefix()}/include", "-xc", "-"],
            input=f"#include <linux/{header}>\n")


@case
def the_units_run_the_installed_programs_and_wait_for_a_file():
    units = [prefix() / "lib/systemd/system" / name for name in UNITS]
    for unit in units:
        matches(unit.read_text(), f"^ExecStart={prefix()}/bin/")
        matches(unit.read_text(), "^ConditionPathExists=/etc/xecho/")
    eq(run(["systemd-analyze", "verify", "--man=no", "--recursive-errors=no", *units]).stderr, "")


@cases(policy="xechoctl apply --check", mpingd="mpingd --check -f", icnfwd="icnfwd --check -f")
def the_example_is_valid(check):
    name = "policy" if "apply" in check else f"{check.split()[0]}.conf"
    run([*check.split(), prefix() / "share/doc/xecho/examples" / name])


@case
def uninstall_takes_all_that_is_ours_and_nothing_else():
    stage = tmpdir() / "with space"
    others = ["etc/xecho/policy", "lib/modules/6.1.0/updates/other.ko", "usr/bin/ping",
              "usr/share/doc/xecho/notes"]
    for name in [*others, "lib/modules/6.1.0/updates/xecho/xecho.ko"]:
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        (stage / name).touch()
    install(f"DESTDIR={stage}", "PREFIX=/usr")
    contains(files(stage), "usr/lib/sysusers.d/icnfwd.conf")
    eq(files(stage / "etc"), ["xecho/policy"])
    contains((stage / "usr/lib/systemd/system/xecho.service").read_text(), "=/usr/bin/xechoctl")
    for _ in range(2):
        make("uninstall", f"DESTDIR={stage}", "PREFIX=/usr")
        eq(files(stage), others)
    eq(names(stage, "usr/share/xecho") + names(stage, "lib/modules/*/updates/xecho"), [])


@case
def the_version_is_the_same_everywhere():
    eq(tarball().name, f"xecho-{version()}.tar.gz")
    contains((ROOT / "dkms.conf").read_text(), f'PACKAGE_VERSION="{version()}"')
    assert (ROOT / "debian/changelog").read_text().startswith(f"xecho ({version()}) ")


@case
def dkms_asks_for_the_options_that_the_modules_insist_on():
    sources = "".join(path.read_text() for path in ROOT.glob("kmod/**/*.[ch]"))
    needed = re.findall(r"CONFIG_\w+", "".join(re.findall(r"^#error .*", sources, re.M)))
    asked = matches((ROOT / "dkms.conf").read_text(), '^BUILD_EXCLUSIVE_CONFIG="(.+)"')[1]
    eq(set(asked.split()), set(needed))


@case
def the_tarball_has_what_a_build_needs_and_no_product():
    with tarfile.open(tarball()) as archive:
        modes = {entry.name.removeprefix(f"xecho-{version()}/"): entry.mode for entry in archive}
    sources = [*ROOT.glob("tools/**/*.[ch]"), *ROOT.glob("kmod/**/*.h"), *ROOT.glob("mk/*.mk")]
    eq({str(path.relative_to(ROOT)) for path in sources} - set(modes), set(), "not in git")
    eq([modes[name] for name in ("LICENSE", "Kbuild", "dkms.conf", "debian/rules", "mk/kbuild")],
       [0o644, 0o644, 0o644, 0o755, 0o755])
    eq([name for name in modes if re.search(r"^build/|^\.git/|\.k?o$|\.pyc$", name)], [])


@case
def the_unpacked_tarball_builds_and_makes_the_same_tarball():
    folder = tmpdir()
    run(["tar", "-xf", tarball(), "-C", folder])
    tree = folder / f"xecho-{version()}"
    # One object here; "make deb" builds all of the tarball.
    make("build/obj/tools/xechoctl/main.o", "dist", folder=tree)
    assert (tree / "build" / tarball().name).read_bytes() == tarball().read_bytes()


main()
