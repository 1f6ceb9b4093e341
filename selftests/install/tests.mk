# SPDX-License-Identifier: GPL-2.0
# dkms.py and packages.py are too slow to be listed: "make test-install" runs them.

HOST_TESTS += selftests/install/tree.py
TEST_DEBS += git
TEST_UNPACKED += systemd
