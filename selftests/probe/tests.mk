# SPDX-License-Identifier: GPL-2.0

probe-programs := xechoctl eping

GUEST_BENCHES += selftests/probe/bench.py selftests/probe/bench_scale.py
probe/bench-guests := icount 1 2
probe/bench_scale-guests := icount
probe/bench-timeout := 1200
probe/bench_scale-timeout := 3600

FUZZERS += selftests/probe/fuzz_codec.c selftests/probe/fuzz_policy.c
probe-cflags = $(KMOD_IN_USERSPACE)
probe/fuzz_codec-src := kmod/icmp/codec.c
probe/fuzz_codec-seeds := selftests/probe/fuzz_seeds.py
probe/fuzz_policy-src := kmod/core/line.c kmod/core/policy.c kmod/core/prefix.c
probe/fuzz_policy-options := -max_len=400 -len_control=0
