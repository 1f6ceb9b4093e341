# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += $(addprefix selftests/eping/,discovery.py exchange.py exporter.py hints.py lists.py \
	live.py output.py usage.py watch.py)
GUEST_TESTS += selftests/eping/responders.py
GUEST_BENCHES += selftests/eping/bench.py
HOST_BENCHES += selftests/eping/bench_exporter.py
eping-programs := eping
eping/responders-programs := eping xechoctl
eping/bench-programs := eping xechoctl
eping/bench-guests := icount 2
TEST_DEBS += bash-completion iputils-ping locales python3-jsonschema time tmux tshark
TEST_UNPACKED += prometheus promtool

FUZZERS += selftests/eping/fuzz_reply.c
eping/fuzz_reply-src := tools/eping/wire.c
eping/fuzz_reply-options := -max_len=400

FUZZERS += selftests/eping/fuzz_list.c
eping/fuzz_list-src := tools/eping/list.c tools/eping/header.c
eping/fuzz_list-seeds := selftests/eping/list_seeds.py
eping/fuzz_list-options := -max_len=256
