# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += $(addprefix selftests/unit/,client.c config.c daemon.c datagram.c dial.c \
	netlink.c output.c notify.py parse.c queue.c table.c watch.c)
unit-programs := eping
unit/notify-programs := mping mpingd icnping icnfwd ilping ilpingd
unit-libs := $(CLIENT_LIBS) -lmnl
unit/client-libs := $(unit-libs) -Wl,--wrap=clock_now,--wrap=clock_wall,--wrap=event_add
unit/watch-libs := $(unit/client-libs)
unit/datagram-libs := -Wl,--wrap=clock_wall
unit/dial-libs := $(RESOLVER_LIBS) -Wl,--wrap=resolver_lookup
unit/netlink-libs := -lmnl -Wl,--wrap=recvfrom

FUZZERS += selftests/unit/fuzz_config.c
unit/fuzz_config-seeds := selftests/unit/config_seeds.py
unit/fuzz_config-options := -max_len=256
