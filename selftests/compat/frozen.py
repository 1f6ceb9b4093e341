# SPDX-License-Identifier: GPL-2.0
"""Hold what the product offers today against what each release offered.

A test describes what it sees as facts, one line of text each. A release's folder lists the facts
that were true of it. All of those must be seen again, and any others are additions.
"""

import json
import os
import re
import sys
from pathlib import Path

from lib import ROOT, fail, tmpdir

HERE = Path(__file__).parent
FIRST = HERE / "0.1.0"

# Scripts compare these JSON fields and metric labels with constants, so their values count too.
CONSTANTS = {"answered", "channel", "code", "echo", "event", "exit_code", "format", "found", "kind",
             "likely_cause", "mechanism", "mode", "module", "nack", "protocol", "query", "reached",
             "reason", "rejected", "result", "role", "sight", "state", "tool", "trust", "verdict"}
TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", type(None): "null"}


def frozen(name):
    """The lines of this file in every release's folder."""
    lines = [line for path in sorted(HERE.glob(f"*/{name}"))
             for line in path.read_text().splitlines() if line and not line.startswith("#")]
    return list(dict.fromkeys(lines)) or fail(f"no release has a file {name}")


def still_offered(name, facts):
    """Also leaves the facts among the results, from where a new release copies them."""
    facts = set(facts)
    if results := os.environ.get("XECHO_RESULTS"):
        path = Path(results, "compat", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{fact}\n" for fact in sorted(facts)))
    if lost := [fact for fact in frozen(name) if fact not in facts]:
        fail(f"{name}: released, but no longer true:\n" + "\n".join(lost))


def copy_of(release, *patterns):
    """A folder with these samples. Daemons write beside them, and refuse a key that is exposed."""
    folder = tmpdir()
    for pattern in patterns:
        for path in release.glob(pattern):
            (folder / path.name).touch(0o600)
            (folder / path.name).write_bytes(path.read_bytes())
    return folder


def use_helpers_of(folder):
    """For the folders whose helpers import each other by their bare names."""
    sys.path.append(str(ROOT / "selftests" / folder))


def leaves(value, path):
    """Each scalar of a JSON value, with a path such as show.links[].name."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from leaves(member, f"{path}.{key}")
    elif isinstance(value, list):
        for element in value:
            yield from leaves(element, f"{path}[]")
    else:
        yield path, value


def json_facts(scene, stdout, status, root=None):
    """The types of all fields, under ROOT or else their event, and what this scene came to."""
    facts = {f"when {scene}: exit {status}"}
    for line in stdout.splitlines():
        document = json.loads(line)
        for path, value in leaves(document, root or document["event"]):
            facts.add(f"json {path}: {TYPES[type(value)]}")
            field = path.rpartition(".")[2]
            if field == "tool":
                facts.add(f"json {path} = {json.dumps(value)}")
            elif field in CONSTANTS and (root or field != "event"):
                facts.add(f"when {scene}: {path} = {json.dumps(value)}")
    return facts


def metric_facts(stdout):
    """The type and each label of every metric that has a sample."""
    types = dict(re.findall(r"^# TYPE (\w+) (\w+)$", stdout, re.M))
    facts = set()
    for name, labels in re.findall(r"^(\w+)(?:\{(.*)\})? \S+$", stdout, re.M):
        facts.add(f"metric {name}: {types[name]}")
        for label, value in re.findall(r'(\w+)=("(?:[^"\\]|\\.)*")', labels):
            facts.add(f"metric {name}: label {label}" + (f"={value}" if label in CONSTANTS else ""))
    return facts


def outcome(scene, client):
    """The facts of a client that was started in the background with -j."""
    status = client.wait()
    return json_facts(scene, client.stdout, status)
