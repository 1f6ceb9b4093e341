# SPDX-License-Identifier: GPL-2.0

isis-programs := xecho-isis
TEST_UNPACKED += frr/bookworm frr/trixie

HOST_TESTS += $(addprefix selftests/isis/,faults.py follow.py paths.py publish.py)
isis/publish-programs := ping8473 xecho-isis
GUEST_TESTS += selftests/isis/names.py selftests/isis/network.py
isis/names-programs := ping8473
isis/names-kernels := 6.12
isis/network-kernels := $(STOCK_KERNELS)
isis/network-programs := ping8473 xecho-isis xechoctl

DEMOS += selftests/isis/demo.py
DEMO_UNPACKED += frr
isis/demo-programs := ping8473 xecho-isis xechoctl

HOST_BENCHES += selftests/isis/bench.py

FUZZERS += selftests/isis/fuzz_isisd.c selftests/isis/fuzz_show.c
isis/fuzz_show-src := $(wildcard tools/isis/show/*.c) tools/isis/id.c
isis/fuzz_show-seeds := selftests/isis/show_seeds.py
isis/fuzz_show-options := -max_len=2000
isis/fuzz_isisd-src := $(wildcard tools/isis/show/*.c) $(addprefix tools/isis/,choice.c id.c \
	isisd.c labels.c lsdb.c names.c paths.c routes.c search.c tree.c)
isis/fuzz_isisd-seeds := selftests/isis/seeds
isis/fuzz_isisd-options := -max_len=24000
