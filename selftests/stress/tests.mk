# SPDX-License-Identifier: GPL-2.0

stress-programs := none

HOST_TESTS += selftests/stress/limits_table.py
GUEST_TESTS += $(addprefix selftests/stress/,churn.py isolation.py mutation.py tenant.py)
stress/churn-guests := 2
stress/churn-timeout := 900
TEST_DEBS += binutils nftables python3-yaml
