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
    return [(kernel, machine) for machine in item.settings["guests"] or ["2"]]


def main() -> None:
    parser = options.parser(__doc__)
    options.add_machine(parser)
    options.add_names(parser)
    args = parser.parse_args()
    items = catalog.choose(catalog.declared("HOST_BENCHES", "GUEST_BENCHES"), args.names)
    kernel, jobs = options.one_kernel(args), build.default_jobs(args.names)
    programs = build.programs(items, jobs=jobs)
    if any(item.in_guest for item in items):
        build.modules(kernel, jobs)
    failed = []
    for item in items:
        (build.RESULTS / f"{item.name.replace('/', '-')}.jsonl").unlink(missing_ok=True)
        for where, machine in _boots(item, kernel):
            if args.machine not in ("", machine):
                continue
            command.show(f"== {item.name} on {where}" + (f", guest {machine}" if machine else ""))
            with command.visit(where, programs, machine) as place:
                if command.run(place, item.command(programs), {"XECHO_NAME": item.name},
                               item.timeout * place.slowdown):
                    failed.append(item.name)
    command.show(f"Figures and charts are in {build.RESULTS}")
    if failed:
        sys.exit(f"failed: {' '.join(failed)}")


if __name__ == "__main__":
    main()
