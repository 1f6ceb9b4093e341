# SPDX-License-Identifier: GPL-2.0
"""What the tests.mk files declare. As a program: list it."""

import fnmatch
import sys
from dataclasses import dataclass, replace
from pathlib import Path

from lib.proc import ROOT
from runner.make import make

PYTHON = "/usr/bin/python3"


@dataclass(frozen=True)
class Item:
    kind: str
    path: Path
    settings: dict[str, list[str]]
    cases: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return str(self.path.with_suffix("")).removeprefix("selftests/")

    @property
    def folder(self) -> str:
        return self.path.parts[1]

    @property
    def in_guest(self) -> bool:
        return self.kind.startswith("GUEST_")

    @property
    def timeout(self) -> float:
        return float((self.settings["timeout"] or ["300"])[0])

    def command(self, build: Path) -> list[str]:
        if self.path.suffix == ".c":
            return [str(build / "test" / self.name), *self.cases]
        interpreter = [PYTHON, "-u"] if self.path.suffix == ".py" else []
        return [*interpreter, str(ROOT / self.path), *self.cases]


def declared(*kinds: str) -> list[Item]:
    items = []
    for line in make("manifest", capture=True).splitlines():
        kind, path, *settings = (field.strip() for field in line.split("|"))
        if kind in kinds or not kinds:
            pairs = (setting.partition("=") for setting in settings)
            items.append(Item(kind, Path(path), {key: value.split() for key, _, value in pairs}))
    return items


def _is_named(item: Item, pattern: str) -> bool:
    pattern = pattern.removeprefix("selftests/").removesuffix(item.path.suffix).rstrip("/")
    return (pattern == ("guest" if item.in_guest else "host")
            or any(fnmatch.fnmatchcase(item.name, pattern + rest) for rest in ("", "/*")))


def choose(items: list[Item], choices: list[str]) -> list[Item]:
    """A choice is host, guest, FOLDER, FOLDER/FILE or FOLDER/FILE:CASE,CASE; patterns work."""
    chosen: list[Item] = []
    for choice in choices:
        pattern, _, cases = choice.partition(":")
        named = [replace(item, cases=tuple(cases.split(",")) if cases else ())
                 for item in items if _is_named(item, pattern)]
        if not named:
            sys.exit(f"nothing is named '{pattern}'; there are: "
                     + " ".join(item.name for item in items))
        chosen += [item for item in named if item not in chosen]
    return chosen if choices else items


if __name__ == "__main__":
    for entry in declared():
        print(f"{entry.name:<36} {entry.kind.lower().replace('_', ' ')}")
