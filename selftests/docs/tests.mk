# SPDX-License-Identifier: GPL-2.0

docs-programs := none

HOST_TESTS += $(addprefix selftests/docs/,acronyms.py cycles.py manpages.py references.py)
TEST_DEBS += groff-base
