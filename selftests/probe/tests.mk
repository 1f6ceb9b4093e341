# SPDX-License-Identifier: GPL-2.0

GUEST_TESTS += $(addprefix selftests/probe/, \
	message.py query.py neighbor.py access.py domain.py rate.py framing.py stack.py \
	cache.py modules.py dissect.py oracle.py bystanders.py hooks.py cgroup.py)
TEST_DEBS += iputils-ping nftables tshark
TEST_UNPACKED += wireguard-tools
probe-programs := xechoctl eping bench/blast
# tshark is slow to start, and gives the sanitizers nothing new.
probe/dissect-kernels := $(STOCK_KERNELS)
# It races the clock tick, which the sanitizer kernel is too slow for.
probe/cache-kernels := $(STOCK_KERNELS)
# The sanitizer kernel's sockets have no cgroup.
probe/cgroup-kernels := $(STOCK_KERNELS)
# Debian's 6.1 cannot list netfilter hooks.
probe/hooks-kernels := 6.12 newest debug

DEMOS += selftests/probe/demo.py

GUEST_BENCHES += $(addprefix selftests/probe/,bench_cost.py bench_scale.py bench_apply.py)
probe/bench_cost-guests := icount 1 2
probe/bench_scale-guests := icount
probe/bench_apply-guests := icount
probe/bench_cost-timeout := 1200
probe/bench_scale-timeout := 3600

FUZZERS += selftests/probe/fuzz_codec.c selftests/probe/fuzz_policy.c
probe-cflags = $(KMOD_IN_USERSPACE)
probe/fuzz_codec-src := kmod/icmp/codec.c
probe/fuzz_codec-seeds := selftests/probe/fuzz_seeds.py
probe/fuzz_policy-src := $(addprefix kmod/core/,line.c policy.c prefix.c setting.c)
probe/fuzz_policy-options := -max_len=400 -len_control=0
