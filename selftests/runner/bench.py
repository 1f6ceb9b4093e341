# SPDX-License-Identifier: GPL-2.0
"""Run benchmarks, one at a time, on the optimised build."""

import sys

from runner import build, catalog, command, options
from runner.catalog import Item
from runner.places import HOST


def _boots(item: Item, kernel: str) -> list[tuple[str, str]]:
    if not item.in_guest:
        return [(HOST, "")]
    if kernel == build.RUNNING:
        return [(kernel, "")]
    return [(kernel, guest) for guest in item.settings["guests"] or ["2"]]


def main() -> None:
    parser = options.parser(__doc__)
    parser.add_argument("--guest", help="only the boots of this kind: icount, or a count of CPUs")
    options.add_names(parser)
    args = parser.parse_args()
    items = catalog.choose(catalog.declared("HOST_BENCHES", "GUEST_BENCHES"), args.names)
    programs = build.programs(items, jobs=build.default_jobs(args.names))
    failed = []
    for item in items:
        (build.RESULTS / f"{item.name.replace('/', '-')}.jsonl").unlink(missing_ok=True)
        for where, guest in _boots(item, options.one_kernel(args)):
            if args.guest not in (None, guest):
                continue
            icount = guest == "icount"
            machine = ", counting instructions" if icount else f", CPUs: {guest}" if guest else ""
            command.show(f"== {item.name} ({where}{machine})")
            with command.visit(where, programs, 1 if icount else int(guest or 0), icount) as place:
                if command.run(place, item.command(programs), {"XECHO_NAME": item.name},
                               item.timeout * place.slowdown):
                    failed.append(item.name)
    command.show(f"Figures and charts are in {build.RESULTS}")
    if failed:
        sys.exit(f"failed: {' '.join(failed)}")


if __name__ == "__main__":
    main()
