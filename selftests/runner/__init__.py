# SPDX-License-Identifier: GPL-2.0
"""What stands behind make test, fuzz, bench, demo, shell and vm."""
