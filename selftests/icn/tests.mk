# SPDX-License-Identifier: GPL-2.0
HOST_TESTS += $(addprefix selftests/icn/,forward.py echo.py diamond.py client.py \
	daemon.py limits.py ndnts.py apps.py links.py)
HOST_BENCHES += selftests/icn/bench.py
DEMOS += selftests/icn/demo.py
FUZZERS += $(addprefix selftests/icn/,fuzz_ndn.c fuzz_ccnx.c fuzz_config.c fuzz_forward.c)
TEST_PROGRAMS += selftests/icn/load.c

TEST_DEBS += python3-cryptography python3-jsonschema nodejs npm bash-completion
TEST_UNPACKED += systemd

# Under emulation, making an RSA key can take minutes.
DEMO_DEBS += openssl
DEMO_FILES += $(foreach n,1 2 3 4,$(O)/demo/r$(n).key)
$(O)/demo/r%.key:
	@mkdir -p $(@D)
	$(call show,KEY,$@) umask 077 && openssl genpkey -quiet -algorithm RSA -out $@

icn-programs := icnping icnfwd
icn-seeds := selftests/icn/seeds.py
icn-libs = $(RESOLVER_LIBS) -ljson-c -lcrypto

icn/fuzz_ndn-options := -max_len=9300
icn/fuzz_ccnx-options := -max_len=9300

icn/fuzz_ndn-src = $(icn-wire) tools/icn/link/reassembly.c selftests/icn/round_trip.c
icn/fuzz_ccnx-src = $(icn/fuzz_ndn-src)
icn/fuzz_config-src = $(icn-wire) $(addprefix tools/icn/,link/uri.c daemon/config.c daemon/fib.c \
	daemon/prefixes.c daemon/strategy.c)
icn/fuzz_forward-src = $(filter-out %/main.c,$(icnfwd-src))
