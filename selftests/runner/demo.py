# SPDX-License-Identifier: GPL-2.0
"""Boot a guest and show each protocol at work, or open a shell among the topologies."""

import os
import shutil
import sys

from lib import tour
from runner import build, catalog, command, options
from runner.catalog import Item
from runner.places import Place

FIRST = ("probe", "clnp")
WELCOME = """
Namespaces: $(ls /run/netns 2>/dev/null | xargs)
Run a command in one with: ip netns exec NAME COMMAND
The host's files are here, and changes to them stay in the guest. Leave with: exit
"""
# A newcomer's machine may be busy, and the demo measures nothing.
SLOWDOWN = 5
SHELL = f"echo \"{WELCOME}\"; PS1='guest:\\w# ' bash --norc -i; true"


def _shell(place: Place, parts: list[Item], env: dict[str, str]) -> int:
    chain = [word for part in parts for word in part.command(place.programs)]
    size = shutil.get_terminal_size()
    attach = (f"exec <>/dev/ttyS1 >&0 2>&0; stty rows {size.lines} cols {size.columns}; "
              'exec setsid -cw "$@"')
    return command.run(place, ["sh", "-c", attach, "sh", *chain, "sh", "-c", SHELL],
                       {**env, "TERM": os.environ.get("TERM", "vt100")})


def _demonstrate() -> None:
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
    env = {"XECHO_SLOWDOWN": str(SLOWDOWN)}
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        env["XECHO_COLOUR"] = "1"

    print(f"Building, then booting Linux {kernel}", file=sys.stderr)
    jobs = build.default_jobs(args.names)
    programs = build.programs(parts, jobs=jobs)
    build.modules(kernel, jobs)
    with command.visit(kernel, programs, args.machine, args.shell) as place:
        if args.shell:
            sys.exit(_shell(place, parts, env))
        for part in parts:
            if command.run(place, part.command(programs), env, part.timeout * SLOWDOWN):
                sys.exit(f"To try this part again, run: make demo T={part.folder}\n"
                         f"If it fails again, this tells more: make test T={part.folder}")


def main() -> None:
    try:
        _demonstrate()
    except Exception as error:
        sys.exit(f"{tour.explain(error, build.RESULTS)}\nCheck the network and the free disk "
                 "space, then run make demo again. It goes on from what it has fetched and built.")


if __name__ == "__main__":
    main()
