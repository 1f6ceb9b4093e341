# SPDX-License-Identifier: GPL-2.0
"""Each command's parser still takes each released option, in both spellings."""

import re
from collections import defaultdict

from compat.frozen import frozen
from lib import cases, contains, main, matches, run

OPTIONS = defaultdict(list)
for line in frozen("options.txt"):
    command, *option = re.fullmatch(r"(\w+) +(-\w)? *(--\S+) *(\S+)?", line).groups()
    OPTIONS[command].append(option)


@cases(*OPTIONS)
def options_are_taken(command):
    for short, long, value in OPTIONS[command]:
        # The parser stops at --version. It gets there only if no option has taken it for a value.
        words = [f"{long}={value}" if value else long]
        if short:
            words += [short, value] if value else [short]
        contains(run([command, *words, "--version"]).stdout,
                 f"Usage: {command}" if long == "--help" else f"{command} (xecho) ")


@cases(*OPTIONS)
def both_spellings_are_one_option_and_misuse_exits_with_2(command):
    for short, long, value in OPTIONS[command]:
        # The complaint names the option that the parser found, so a renamed or swapped one shows.
        complaint = run([command, long if value else f"{long}=x"], 2).stderr
        matches(complaint, rf"{short + '/' if short else ''}{long}(?![\w-])")


main()
