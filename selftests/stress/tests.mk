# SPDX-License-Identifier: GPL-2.0

stress-programs := none

HOST_TESTS += selftests/stress/limits_table.py
GUEST_TESTS += $(addprefix selftests/stress/,churn.py faults.py isolation.py mutation.py tenant.py)
stress/churn-guests := 2
stress/churn-timeout := 900
stress/faults-kernels := debug
# These two check logic, and are slow on the sanitizer kernel.
stress/isolation-kernels := $(STOCK_KERNELS)
stress/tenant-kernels := $(STOCK_KERNELS)
TEST_DEBS += binutils nftables python3-yaml

GUEST_BENCHES += selftests/stress/bench_memory.py
stress/bench_memory-guests := 1
