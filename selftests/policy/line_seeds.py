# SPDX-License-Identifier: GPL-2.0
"""Fill a directory with seeds for fuzz_line."""

import sys
from pathlib import Path

from samples import AS_SAVED, EVERY_KEY_TEXT, EVERY_LINE

SEEDS = [*EVERY_LINE, *EVERY_KEY_TEXT.splitlines(), *AS_SAVED["typed"].decode().splitlines(),
         "rate off", 'link "a\\x01#" accept on\ndelete link "a\\x01#" accept on']

for number, seed in enumerate(SEEDS):
    Path(sys.argv[1], str(number)).write_bytes(seed.encode())
