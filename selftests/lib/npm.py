# SPDX-License-Identifier: GPL-2.0
"""Outside peers from npm, installed into the cache from a folder's package-lock.json."""

import shutil
import subprocess
import sys
from pathlib import Path

from lib import cache
from lib.ktap import fixture
from lib.proc import tmpdir

MANIFESTS = ("package.json", "package-lock.json")


def modules(folder: Path) -> Path:
    """The node_modules for the package.json in FOLDER."""
    def install(dest: Path) -> None:
        print(f"Installing the npm packages of {folder} into {dest}", file=sys.stderr)
        for name in MANIFESTS:
            shutil.copy(folder / name, dest)
        subprocess.run(["npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund",
                        "--loglevel=error"], cwd=dest, check=True, stdout=sys.stderr)

    key = cache.digest(b"".join((folder / name).read_bytes() for name in MANIFESTS))
    return cache.entry(f"npm-{key}", install) / "node_modules"


@fixture
def _stage(folder: Path) -> Path:
    # ES modules ignore NODE_PATH: a script has to stand beside its node_modules.
    stage = tmpdir()
    for pattern in "*.js", "*.mjs", "*.cjs", "*.json":
        for path in folder.glob(pattern):
            shutil.copy(path, stage)
    (stage / "node_modules").symlink_to(modules(folder))
    return stage


def node(script: Path) -> list[str]:
    """The command that runs a script with the packages of the package.json beside it."""
    return ["node", str(_stage(script.resolve().parent) / script.name)]
