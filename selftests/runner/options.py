# SPDX-License-Identifier: GPL-2.0
"""Options that the runner's commands share."""

import argparse

from runner.build import RUNNING
from vm.kernels import DEBUG, SERIES

NEWEST = list(SERIES)[-1]


def parser(about: str | None) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=about)
    result.add_argument("-k", "--kernel", action="append", choices=[*SERIES, DEBUG, RUNNING],
                        help=f"a guest's kernel, or '{RUNNING}' to load the modules here")
    return result


def add_machine(to: argparse.ArgumentParser) -> None:
    to.add_argument("--cpus", type=int, default=2, help="the guest's CPUs (2)")
    to.add_argument("--icount", action="store_true",
                    help="one CPU, whose clock advances 1 ns an instruction")


def add_names(to: argparse.ArgumentParser) -> None:
    to.add_argument("names", nargs="*", metavar="NAME",
                    help="host, guest, FOLDER, FOLDER/FILE or FOLDER/FILE:CASE[,CASE]")


def one_kernel(args: argparse.Namespace) -> str:
    return str(args.kernel[-1]) if args.kernel else NEWEST
