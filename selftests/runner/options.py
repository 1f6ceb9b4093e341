# SPDX-License-Identifier: GPL-2.0
"""Options that the runner's commands share."""

import argparse

from runner.build import RUNNING
from vm.guest import ICOUNT
from vm.kernels import DEBUG, DEFAULT, SERIES


def parser(about: str | None) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=about)
    result.add_argument("-k", "--kernel", action="append", choices=[*SERIES, DEBUG, RUNNING],
                        help=f"a guest's kernel, or '{RUNNING}' to load the modules here")
    return result


def add_machine(to: argparse.ArgumentParser) -> None:
    to.add_argument("--cpus", dest="machine", default="", metavar="N",
                    type=lambda text: text and str(int(text)), help="CPUs that run at once")
    to.add_argument("--icount", dest="machine", action="store_const", const=ICOUNT,
                    help="one CPU, whose clock advances 1 ns an instruction")


def add_names(to: argparse.ArgumentParser) -> None:
    to.add_argument("names", nargs="*", metavar="NAME",
                    help="host, guest, FOLDER, FOLDER/FILE or FOLDER/FILE:CASE[,CASE]")


def one_kernel(args: argparse.Namespace) -> str:
    return str(args.kernel[-1]) if args.kernel else DEFAULT
