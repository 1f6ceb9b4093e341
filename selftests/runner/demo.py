# SPDX-License-Identifier: GPL-2.0
"""Boot a guest and show each protocol at work, or open a shell among the topologies."""

import os
import shutil
import sys

from runner import build, catalog, command, options
from runner.catalog import Item
from runner.places import Place

FIRST = ("probe", "clnp")
WELCOME = """
Namespaces: $(ls /run/netns 2>/dev/null | xargs)
Run a command in one with: ip netns exec NAME COMMAND
The host's files are here, and changes to them stay in the guest. Leave with: exit
"""
SHELL = f"echo \"{WELCOME}\"; PS1='guest:\\w# ' bash --norc -i; true"


def _shell(place: Place, parts: list[Item], env: dict[str, str]) -> int:
    chain = [word for part in parts for word in part.command(place.programs)]
    size = shutil.get_terminal_size()
    attach = (f"exec <>/dev/ttyS1 >&0 2>&0; stty rows {size.lines} cols {size.columns}; "
              'exec setsid -cw "$@"')
    return command.run(place, ["sh", "-c", attach, "sh", *chain, "sh", "-c", SHELL],
                       {**env, "TERM": os.environ.get("TERM", "vt100")})


def main() -> None:
    parser = options.parser(__doc__)
    parser.add_argument("--shell", action="store_true")
    options.add_machine(parser)
    options.add_names(parser)
    args = parser.parse_args()
    kernel = options.one_kernel(args)
    if args.shell and (kernel == build.RUNNING or not sys.stdin.isatty()):
        sys.exit("the shell needs a guest and a terminal; for one command: make vm CMD='...'")
    parts = sorted(catalog.choose(catalog.declared("DEMOS"), args.names),
                   key=lambda part: (*FIRST, part.folder).index(part.folder))
    env = {"XECHO_COLOUR": "1"} if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else {}

    print(f"Building, then booting Linux {kernel}", file=sys.stderr)
    jobs = build.default_jobs(args.names)
    programs = build.programs(parts, jobs=jobs)
    build.modules(kernel, jobs)
    with command.visit(kernel, programs, args.machine, args.shell) as place:
        if args.shell:
            sys.exit(_shell(place, parts, env))
        for part in parts:
            if command.run(place, part.command(programs), env, part.timeout * place.slowdown):
                sys.exit(f"{part.name} failed")


if __name__ == "__main__":
    main()
