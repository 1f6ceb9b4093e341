# SPDX-License-Identifier: GPL-2.0

docs-programs := none

HOST_TESTS += selftests/docs/references.py
