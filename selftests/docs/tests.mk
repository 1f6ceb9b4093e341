# SPDX-License-Identifier: GPL-2.0

docs-programs := none

HOST_TESTS += $(addprefix selftests/docs/,references.py manpages.py)
TEST_DEBS += groff-base
