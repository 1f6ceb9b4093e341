# SPDX-License-Identifier: GPL-2.0
"""One part of "make demo", which is also one topology of "make shell"."""

import os
import shlex
import signal
import subprocess
import sys
import textwrap
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TypeVar

from lib import ktap, proc
from lib.netns import Netns

T = TypeVar("T")


def _bold(text: str) -> str:
    return f"\033[1m{text}\033[0m" if os.environ.get("XECHO_COLOUR") else text


def say(text: str) -> None:
    """Tell the reader what the next commands show."""
    print("\n" + textwrap.fill(" ".join(text.split()), 78, initial_indent="# ",
                               subsequent_indent="# "), flush=True)


def show(where: Netns | None, command: proc.Command, status: int = 0,
         input: str | None = None) -> str:
    """Print a command, run it and print its output. Another exit status fails the demo."""
    print(_bold(f"{where or ''}$ {shlex.join(proc.words(command))}"), flush=True)
    with where or nullcontext():
        output = proc.run(command, status, input, stderr=subprocess.STDOUT).stdout
    print(output + (f"(exit status {status})\n" if status else ""), end="", flush=True)
    return output


def explain(error: Exception, results: Path) -> str:
    """Say in a sentence what went wrong, and keep the rest in a file under RESULTS."""
    import traceback  # Only failures pay for it: imports are slow under emulation.

    results.mkdir(parents=True, exist_ok=True)
    log = results / "demo.log"
    log.write_text("\n".join([*traceback.format_exception(error), *ktap.testimony()]))
    cause = str(error).strip().partition("\n")[0] or type(error).__name__
    return f"\nThe demo stopped: {cause.rstrip('.')}. The details are in {log}."


def main(about: str | None, setup: Callable[[], T], story: Callable[[T], object]) -> None:
    """Print ABOUT (a title line, then the topology), call setup() and tell the story.

    Given a command as arguments, run that in place of the story. "make shell" chains all
    parts so, with a shell last; their namespaces' names must therefore differ.
    """
    title, _, drawing = (about or "").strip().partition("\n")
    print(f"\n{_bold('== ' + title)}\n{drawing}", flush=True)
    with ktap.file_scope():
        try:
            topology = setup()
            if len(sys.argv) > 1:
                signal.signal(signal.SIGINT, lambda *_: None)
                sys.exit(subprocess.call(sys.argv[1:]))
            story(topology)
        except Exception as error:
            sys.exit(explain(error, Path(os.environ["XECHO_RESULTS"])))
