# SPDX-License-Identifier: GPL-2.0
"""Checks of what every client writes: -j against the schema, --prometheus with promtool."""

import functools
import json
import pathlib
import re
import subprocess
from typing import Any

SCHEMA = pathlib.Path(__file__).resolve().parents[2] / "docs/schema/client.schema.json"
RESULTS = ["up", "silent", "local-error", "down", "error"]

Event = dict[str, Any]
Series = tuple[str, frozenset[tuple[str, str]]]


@functools.cache
def _validator() -> Any:
    # Imported late: it takes seconds in an emulated guest.
    import jsonschema

    schema = json.loads(SCHEMA.read_text())
    return jsonschema.Draft202012Validator(schema)


def _text(output: str | bytes) -> str:
    return output.decode() if isinstance(output, bytes) else output


def json_events(stdout: str | bytes, exit_code: int | None = None,
                validate: bool = True) -> list[Event]:
    """The events of a whole run, each valid, with one summary, last, that has this exit code."""
    text = _text(stdout)
    assert text.endswith("\n"), f"no complete JSON line: {text[-200:]!r}"
    events = [json.loads(line) for line in text[:-1].split("\n")]
    if validate:
        for event in events:
            _validator().validate(event)
    summary = events[-1]
    assert select(events, "summary") == [summary], f"expected one summary, last: {events[-3:]}"
    assert summary["result"] == RESULTS[summary["exit_code"]], summary
    assert exit_code in (None, summary["exit_code"]), f"expected exit {exit_code}: {summary}"
    return events


def select(events: list[Event], event: str, **fields: object) -> list[Event]:
    """The events of one kind that have these values."""
    return [e for e in events if e["event"] == event and fields.items() <= e.items()]


def prometheus_samples(stdout: str | bytes) -> dict[Series, float]:
    """The samples of output that promtool accepts, by name and (still escaped) labels."""
    text = _text(stdout)
    check = subprocess.run(["promtool", "check", "metrics"], input=text.encode(),
                           capture_output=True, timeout=120)
    assert check.returncode == 0, f"promtool: {(check.stdout + check.stderr).decode()}\n{text}"
    samples = {}
    for line in text.split("\n"):
        if line and not line.startswith("#"):
            name, labels, value = re.findall(r"^(\w+)(?:\{(.*)\})? (\S+)$", line)[0]
            series = name, frozenset(re.findall(r'(\w+)="((?:[^"\\]|\\.)*)"', labels))
            assert series not in samples, f"twice: {line}"
            samples[series] = float(value)
    assert samples, "no samples"
    return samples


def sample(samples: dict[Series, float], name: str, **labels: str) -> float:
    """The one sample of this name that has these labels."""
    found = [v for (n, have), v in samples.items() if n == name and set(labels.items()) <= have]
    assert len(found) == 1, f"{len(found)} samples of {name} {labels}"
    return found[0]
