# SPDX-License-Identifier: GPL-2.0
"""The seeds of fuzz_show: each answer in those of fuzz_isisd, behind the number of its parser."""

import sys
from pathlib import Path

PARSERS = ["hostname", "neighbor", "summary", "database", "topology"]

records = {record for path in Path(__file__).with_name("seeds").iterdir()
           for record in path.read_text().split("\f") if record}
for number, record in enumerate(sorted(records)):
    command, _, answer = record.partition("\n")
    parser, = (i for i, word in enumerate(PARSERS) if word in command.split())
    (Path(sys.argv[1]) / str(number)).write_bytes(bytes([parser]) + answer.encode())
