# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += $(addprefix selftests/interledger/,wire.c backlog.c responder.py \
	initiator.py over_btp.py over_http.py settings.py together.py churn.py interop.py \
	http_replies.py http_requests.py addresses.py proxies.py health.py)
FUZZERS += $(addprefix selftests/interledger/fuzz_,ilp.c btp.c text.c config.c)
HOST_BENCHES += $(addprefix selftests/interledger/,bench.py bench_memory.py)
TEST_PROGRAMS += selftests/interledger/load.c
DEMOS += selftests/interledger/demo.py

# interledger-libs, from tools/interledger, serves here too.
interledger-programs := ilping ilpingd
interledger-seeds := selftests/interledger/seeds.py
interledger-src := $(interledger-wire)

interledger/fuzz_text-options := -max_len=1500
interledger/fuzz_config-options := -max_len=512

interledger/backlog-src := $(interledger-link)
interledger/load-src := $(interledger-link)
interledger/fuzz_text-src := $(interledger-link)
interledger/fuzz_config-src := $(interledger-link) \
	$(addprefix tools/interledger/daemon/,config.c config_links.c)

TEST_DEBS += bash-completion nodejs npm python3-cryptography python3-h2 python3-jsonschema \
	python3-wsproto
TEST_UNPACKED += nginx systemd
