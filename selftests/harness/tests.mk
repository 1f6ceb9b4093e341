# SPDX-License-Identifier: GPL-2.0
# Tests of the test runner and of the guests that it boots.

HOST_TESTS += selftests/harness/verdicts.py selftests/harness/kernel_reports.py
HOST_TESTS += selftests/harness/sanitizer_kernel.py
GUEST_TESTS += selftests/harness/machine.py
TEST_DEBS += bsdutils nftables

harness-programs := none
harness/kernel_reports-timeout := 900
harness/sanitizer_kernel-kernels := debug
harness/sanitizer_kernel-timeout := 1800
