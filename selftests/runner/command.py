# SPDX-License-Identifier: GPL-2.0
"""Run one command as root in a guest, where modprobe finds our modules."""

import functools
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from runner import build, options, places
from runner.places import Place
from vm.guest import Lost

show = functools.partial(print, flush=True)


@contextmanager
def visit(where: str, programs: Path, machine: str, terminal: bool = False) -> Iterator[Place]:
    """A place for commands whose output goes straight to the user."""
    try:
        with places.enter(where, programs, machine, terminal) as place:
            yield place
    except Lost as error:
        sys.exit(f"{error}\nCheck that the machine has 2 GiB of memory free, and run this again.")
    except KeyboardInterrupt:
        sys.exit(130)


def run(place: Place, argv: list[str], env: Mapping[str, str],
        timeout: float | None = None) -> int:
    """Return the exit status, or 1 after a kernel report. TIMEOUT limits silence."""
    lines = 0

    def output(line: str) -> None:
        nonlocal lines
        lines += 1
        show(line)

    status, problems = places.attempt(place, argv, env, output, timeout, lambda: lines)
    for problem in problems:
        print(problem, file=sys.stderr)
    return status or int(bool(problems))


def main() -> None:
    parser = options.parser(__doc__)
    options.add_machine(parser)
    parser.add_argument("--timeout", type=float, help="seconds of silence that count as a hang")
    parser.add_argument("command", nargs="+")
    args = parser.parse_args()
    kernel = options.one_kernel(args)
    build.modules(kernel)
    with visit(kernel, build.programs(None), args.machine) as place:
        sys.exit(run(place, args.command, {}, args.timeout))


if __name__ == "__main__":
    main()
