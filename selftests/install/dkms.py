# SPDX-License-Identifier: GPL-2.0
"""xecho-dkms beside good and bad kernels, with the apt and DKMS of Debian 12 and of Debian 13.

This runs in a copy of each root, at native speed. For a release, each case goes on from where
the one before it ended.
"""

import lzma
import re
import shutil

from install import kernel_debs, released, root
from install.lab import MODULES, PREBUILT, STAND_IN, USE_PREBUILT, VERSION, packages
from install.root import APT
from lib import cases, contains, eq, fixture, main, matches, note, run

RELEASES = tuple(root.ARCHIVES)
# For each bad kernel: its release, its fault, and the reason and advice that go with that. They
# sort before the real kernel, so a failure that ended the whole run would leave that one out.
BAD = {
    "too_old": ("5.10.0-{}-old", kernel_debs.none, r"needs Linux 6\.1", "newer kernel"),
    "no_ipv6": ("6.1.0-{}-noipv6", kernel_debs.without_ipv6, r"without CONFIG_IPV6\.",
                "Use a kernel that has"),
    "changed": ("6.1.0-{}-changed", kernel_debs.renamed_function,
                r"error: .*register_pernet_subsys", "newer xecho-dkms"),
}
LATER = "6.1.0-3-good"


class System:
    def __init__(self, release):
        self.tree = root.copy(root.system(release))
        self.kernel, = (path.name for path in self.tree.glob("usr/lib/modules/*"))
        self.new, self.old = (
            "/mnt/" + self.take(debs) for debs in (packages(), released.packages()))
        # Debian 12's 6.1 cannot build xecho_xdp.
        self.modules = MODULES | ({"xecho_xdp": "kmod/xdp"} if release == "13" else {})
        note(f"Linux {self.kernel}, {self.sh('dkms --version')}")

    def take(self, debs):
        deb, = (deb for deb in debs if deb.name.startswith("xecho-dkms_"))
        shutil.copy(deb, self.tree / "mnt")
        return deb.name

    def sh(self, script, **options):
        return root.sh(self.tree, script, **options)

    def apt(self, arguments):
        """Run apt, which must succeed and leave no package half-configured."""
        output = self.sh(f"{APT} {arguments}")
        eq(re.findall(r"^(?!ii |rc ).+", self.sh(
            "dpkg-query -W -f '${db:Status-Abbrev} ${Package}\\n'"), re.M), [])
        return output

    def image(self, kernel):
        return kernel_debs.image(self.tree, self.kernel, kernel)

    def headers(self, kernel, fault, version=1):
        return kernel_debs.headers(self.tree, self.kernel, kernel, fault, version)

    def has_modules_for(self, *kernels):
        """DKMS names these kernels and no other, and the files agree."""
        status = [line for line in self.sh("dkms status xecho").splitlines()
                  if line != f"xecho/{VERSION}: added"]
        eq(sorted(status), sorted(f"xecho/{VERSION}, {k}, x86_64: installed" for k in kernels))
        eq(sorted((path.parents[2].name, path.name.partition(".")[0])
                  for path in self.tree.glob("usr/lib/modules/*/updates/dkms/*")),
           sorted((kernel, module) for kernel in kernels for module in self.modules))
        for kernel in kernels:
            eq(self.sh(f"modinfo -k {kernel} -F version {' '.join(self.modules)}").split(),
               [VERSION] * len(self.modules))

    def module(self, name):
        """The bytes of a module of the real kernel."""
        path, = self.tree.glob(f"usr/lib/modules/{self.kernel}/updates/dkms/{name}.ko*")
        return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()

    def export_modules(self, dest):
        """Lay the real kernel's modules out in DEST as a build does, for USE_PREBUILT."""
        for name, folder in self.modules.items():
            path = dest / folder / f"{name}.ko"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(self.module(name))
            # Stripping drops the signature, so that any that a test finds later is a new one.
            run(["strip", "-g", path])

    def explains(self, output, kernel, kind):
        _, _, reason, advice = BAD[kind]
        log = matches(output, rf"^WARNING: xecho has no modules for Linux {re.escape(kernel)}\.\n"
                      rf".*\n  Why: .*{reason}.*\n  Log: +(\S+)\n  Next: .*{advice}")[1]
        text = self.sh(f"cat {log}").partition("WARNING: xecho")[0]
        contains(text, kernel)
        matches(text, reason if kind == "changed" else "BUILD_EXCLUSIVE")

    def explains_all(self, output, number):
        for kind, (pattern, *_) in BAD.items():
            self.explains(output, pattern.format(number), kind)

    def traces(self):
        return self.sh("find / -xdev -path /mnt -prune -o -name '*xecho*' -print")


@fixture
def system(release):
    return System(release)


@cases(*RELEASES)
def installing_beside_bad_kernels_explains_each(release):
    s = system(release)
    s.apt("install " + " ".join(
        f"{s.image(pattern.format(1))} {s.headers(pattern.format(1), fault)}"
        for pattern, fault, *_ in BAD.values()))
    # For this case the real kernel is one without headers, which also saves a compilation.
    link = s.tree / f"usr/lib/modules/{s.kernel}/build"
    hidden = link.rename(link.with_name("hidden"))
    output = s.apt(f"install {s.new}")
    hidden.rename(link)
    note(output[output.index("Setting up xecho-dkms"):])
    s.explains_all(output, 1)
    contains(output, f"until you install linux-headers-{s.kernel}")
    s.has_modules_for()


@cases(*RELEASES)
def a_purge_after_failed_builds_leaves_nothing(release):
    s = system(release)
    contains(s.traces(), "/var/log/xecho-dkms")
    s.apt("purge xecho-dkms")
    eq(s.traces(), "")


@cases(*RELEASES)
def an_upgrade_mends_the_apt_that_the_released_package_broke(release):
    s = system(release)
    s.sh(f"{APT} install {s.old}", status=100)
    eq(s.sh("dpkg-query -W -f '${db:Status-Status}' xecho-dkms"), "half-configured")
    s.explains_all(s.apt(f"install {s.new}"), 1)
    s.has_modules_for(s.kernel)
    eq(s.sh(f"modinfo -k {s.kernel} -F vermagic xecho").split()[0], s.kernel)
    if release == "12":
        s.export_modules(PREBUILT)


@cases("13")
def the_build_finds_what_the_newest_headers_offer(release):
    # If Kbuild's search of the headers found nothing, the old queue would still compile.
    eq(set(re.findall(rb"system_\w*wq", system(release).module("xecho_clnp"))),
       {b"system_percpu_wq"})


@cases("13")
def xecho_xdp_keeps_its_type_information_and_the_others_have_none(release):
    s = system(release)
    eq([name for name in s.modules if b"\0.BTF\0" in s.module(name)], ["xecho_xdp"])


@cases("13")
def a_failed_build_of_xecho_xdp_costs_no_other_module(release):
    s, kernel = system(release), "6.1.0-4-noxdp"
    s.export_modules(s.tree / "mnt/modules")
    # The others are copied, and "false" takes the place of make for xecho_xdp.
    (s.tree / STAND_IN[1:]).write_text(
        'MAKE[0]="cp -r /mnt/modules/kmod . && kmod/xdp/make $kernel_source_dir . false"\n')
    output = s.apt(f"install {s.image(kernel)} {s.headers(kernel, kernel_debs.none)}")
    s.sh(f"rm {STAND_IN}")
    log = matches(output, r"^WARNING: xecho_xdp does not build .* (/\S+) says why")[1]
    contains(s.sh(f"cat {log}"), "Building xecho_xdp")
    eq(sorted(path.name.partition(".")[0]
              for path in s.tree.glob(f"usr/lib/modules/{kernel}/updates/dkms/*")), sorted(MODULES))
    s.apt(f"purge linux-image-{kernel} linux-headers-{kernel}")
    s.has_modules_for(s.kernel)


@cases(**{f"{release}.{kind}": (release, kind) for release in RELEASES for kind in BAD})
def a_bad_kernel_can_be_installed_later(choice):
    release, kind = choice
    s, (pattern, fault, *_) = system(release), BAD[kind]
    kernel = pattern.format(2)
    # One at a time, since each package runs hooks of its own.
    for debs in s.headers(kernel, fault), s.image(kernel):
        s.explains(s.apt(f"install {debs}"), kernel, kind)
    s.has_modules_for(s.kernel)


@cases(*RELEASES)
def a_good_kernel_gets_its_modules_later_and_once(release):
    s = system(release)
    # Its headers are those of the real kernel, so compiling again would show nothing new.
    s.export_modules(s.tree / "mnt/modules")
    s.sh(USE_PREBUILT)
    output = s.apt(f"install {s.image(LATER)} {s.headers(LATER, kernel_debs.none)}")
    s.sh(f"rm {STAND_IN}")
    eq(re.findall("Building xecho's modules for Linux (.*)", output), [LATER])
    s.has_modules_for(s.kernel, LATER)


@cases(*RELEASES)
def headers_that_change_under_the_same_name_lose_their_modules(release):
    s = system(release)
    output = s.apt(f"install {s.headers(LATER, kernel_debs.renamed_function, version=2)}")
    s.explains(output, LATER, "changed")
    s.has_modules_for(s.kernel)


@cases(*RELEASES)
def the_switch_that_stops_dkms_stops_our_hooks(release):
    s = system(release)
    switch = s.tree / "etc/dkms/no-autoinstall"
    switch.touch()
    output = s.apt(f"install {s.headers(LATER, kernel_debs.none, version=3)}")
    switch.unlink()
    contains(output, "Not building xecho's modules")
    s.has_modules_for(s.kernel)


@cases(*RELEASES)
def removing_a_kernel_removes_its_modules(release):
    s = system(release)
    s.apt(f"purge linux-image-{s.kernel}")
    s.has_modules_for()


@cases(*RELEASES)
def the_hooks_of_a_removed_package_do_nothing(release):
    s = system(release)
    s.apt("remove xecho-dkms")
    contains(s.traces(), "/etc/kernel/header_postinst.d/")
    output = s.apt(f"install {s.headers(LATER, kernel_debs.none, version=4)}")
    eq(("xecho" in output, s.sh("dkms status")), (False, ""), output)
    s.apt("purge xecho-dkms")
    eq(s.traces(), "")


main()
