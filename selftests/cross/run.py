# SPDX-License-Identifier: GPL-2.0
"""Boot a guest of each other processor, run suite.py against it, and report in KTAP."""

import argparse
import subprocess
import sys

from cross import build
from cross.architectures import ARCHITECTURES
from runner import catalog, places
from runner.make import OUT
from runner.report import Report
from vm.archive import PACKAGES
from vm.guest import BOOT_TIMEOUT


def main() -> None:
    parser = argparse.ArgumentParser(prog="make test-cross", description=__doc__)
    parser.add_argument("--arch", action="append", choices=ARCHITECTURES)
    parser.add_argument("cases", nargs="*", help="names of cases; shell patterns work")
    args = parser.parse_args()
    chosen = [ARCHITECTURES[name] for name in args.arch or ARCHITECTURES]
    if subprocess.run([PACKAGES, *{arch.qemu_package for arch in chosen}],
                      stdout=sys.stderr).returncode:
        sys.exit("QEMU could not be installed")
    guests = [(arch, build.guest_files(arch)) for arch in chosen]

    report = Report(live=True, planned=len(guests))
    for arch, initramfs in guests:
        test = report.begin(arch.name)
        env = {"XECHO_ARCH": arch.name, "XECHO_INITRAMFS": str(initramfs)}
        # The suite gives up on a guest after BOOT_TIMEOUT, and then says more than we could.
        with places.Host(OUT) as host:
            test.judge(*places.attempt(host, [catalog.PYTHON, "-um", "cross.suite", *args.cases],
                                       env, test.read, 2 * BOOT_TIMEOUT, test.progress))
        report.end(test)
    report.close()


if __name__ == "__main__":
    main()
