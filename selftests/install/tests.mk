# SPDX-License-Identifier: GPL-2.0
# packages.py is too slow to be listed: "make test-install" runs it.

HOST_TESTS += selftests/install/tree.py
TEST_DEBS += git systemd
