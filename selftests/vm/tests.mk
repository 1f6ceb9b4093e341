# SPDX-License-Identifier: GPL-2.0

GUEST_TESTS += selftests/vm/machine.py
TEST_DEBS += nftables
