# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += $(addprefix selftests/multicast/,protocol.py operation.py client.py \
	interop.py paths.py mesh.py clock.c)
# The host's kernel may lack multicast routing and VRFs.
GUEST_TESTS += selftests/multicast/routed.py
HOST_BENCHES += selftests/multicast/bench.py
DEMOS += selftests/multicast/demo.py
FUZZERS += $(addprefix selftests/multicast/,fuzz_wire.c fuzz_serve.c fuzz_config.c)
TEST_PROGRAMS += selftests/multicast/load.c

TEST_DEBS += ssmping python3-jsonschema bash-completion
DEMO_DEBS += ssmping
DEMO_UNPACKED += smcroute

multicast-programs := mping mpingd
multicast-seeds := selftests/multicast/seeds.py
multicast/routed-kernels := $(STOCK_KERNELS)

multicast-engine := $(multicast-wire) \
	$(addprefix tools/multicast/engine/,serve.c peers.c policy.c policy_parse.c)
multicast/clock-src := $(multicast-engine)
multicast/fuzz_serve-src := $(multicast-engine)
multicast/fuzz_config-src := $(multicast-engine)
multicast/fuzz_config-options := -max_len=512
multicast/fuzz_wire-src := tools/multicast/wire/message.c
