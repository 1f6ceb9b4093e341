# SPDX-License-Identifier: GPL-2.0

clnp-programs := xechoctl ping8473

HOST_TESTS += selftests/clnp/layers.py selftests/clnp/usage.py
clnp/usage-programs := ping8473
GUEST_TESTS += $(addprefix selftests/clnp/,echo.py errors.py esis.py learned.py limits.py \
	links.py outsiders.py ping.py recovery.py routing.py timers.py)
clnp/timers-guests := icount
clnp/timers-kernels := 6.12
clnp/outsiders-kernels := $(STOCK_KERNELS)
TEST_DEBS += bash-completion ethtool python3-jsonschema python3-yaml tcpdump tshark
TEST_UNPACKED += frr promtool

GUEST_BENCHES += selftests/clnp/bench_cost.py selftests/clnp/bench_learned.py
clnp/bench_learned-guests := icount
clnp/bench_cost-programs := xechoctl bench/blast
clnp/bench_cost-guests := icount 1 2
clnp/bench_cost-timeout := 1200

DEMOS += selftests/clnp/demo.py
DEMO_DEBS += python3-yaml

FUZZERS += selftests/clnp/fuzz_esis.c selftests/clnp/fuzz_pdu.c
clnp-cflags = $(KMOD_IN_USERSPACE)
clnp-seeds := selftests/clnp/fuzz_seeds.py
clnp-options := -max_len=300
clnp/fuzz_esis-src := kmod/clnp/wire/checksum.c kmod/clnp/wire/esis_pdu.c
clnp/fuzz_pdu-src := kmod/clnp/wire/checksum.c kmod/clnp/wire/compose.c kmod/clnp/wire/pdu.c
