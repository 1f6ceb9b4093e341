# SPDX-License-Identifier: GPL-2.0

xdp-programs := xechoctl
TEST_DEBS += ethtool xdp-tools
DEMO_DEBS += ethtool

GUEST_TESTS += $(addprefix selftests/xdp/,answers.py cards.py churn.py clnp_flows.py commands.py \
	mesh.py parity.py unsupported.py without_ipv6.py)
$(foreach name,answers cards churn clnp_flows commands parity,\
	$(eval xdp/$(name)-kernels := 6.12 newest debug))
xdp/churn-programs := xechoctl bench/blast
xdp/mesh-kernels := newest
xdp/without_ipv6-kernels := newest
xdp/without_ipv6-guests := no-ipv6
xdp/unsupported-kernels := 6.1
HOST_TESTS += selftests/xdp/without_bpf.py

# Building the sender also builds the small programs that the tests attach.
TEST_PROGRAMS += selftests/xdp/blast.c
xdp/blast-libs := -lbpf
$(eval $(call embed-bpf,selftests/xdp/blast.c,selftests/xdp/blast.bpf.c))
$(O)/obj/selftests/xdp/blast.bpf.o: selftests/xdp/blast.h
$(O)/obj/selftests/xdp/blast.o: $(patsubst %.c,$(O)/obj/%.o,$(wildcard selftests/xdp/*.bpf.c))

DEMOS += selftests/xdp/demo.py
xdp/demo-programs := xechoctl eping

GUEST_BENCHES += selftests/xdp/bench_cost.py
xdp/bench_cost-guests := icount
xdp/bench_cost-timeout := 3600
HOST_BENCHES += selftests/xdp/bench_native.py
TEST_PROGRAMS += selftests/xdp/native.c
xdp/native-cflags = $(KMOD_IN_USERSPACE)
xdp/native-src := kmod/xdp/frame.c kmod/icmp/codec.c $(addprefix kmod/core/,line.c policy.c prefix.c \
	rate.c setting.c)
xdp/native-libs := -pthread

FUZZERS += selftests/xdp/fuzz_frame.c
xdp/fuzz_frame-cflags = $(KMOD_IN_USERSPACE)
xdp/fuzz_frame-src := kmod/xdp/frame.c
xdp/fuzz_frame-seeds := selftests/xdp/fuzz_seeds.py
xdp/fuzz_frame-options := -max_len=200
