# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += $(addprefix selftests/eping/,exchange.py output.py usage.py)
GUEST_TESTS += selftests/eping/responders.py
GUEST_BENCHES += selftests/eping/bench.py
eping-programs := eping
eping/responders-programs := eping xechoctl
eping/bench-programs := eping xechoctl
eping/bench-guests := icount 2
TEST_DEBS += bash-completion iputils-ping locales python3-jsonschema time tshark

FUZZERS += selftests/eping/fuzz_reply.c
eping/fuzz_reply-src := tools/eping/wire.c
eping/fuzz_reply-options := -max_len=400
