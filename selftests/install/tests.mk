# SPDX-License-Identifier: GPL-2.0
# The other tests here need root and are slow: "make test-install" and "make test-bare" run them.

HOST_TESTS += selftests/install/tree.py
TEST_DEBS += git procps
TEST_UNPACKED += systemd
