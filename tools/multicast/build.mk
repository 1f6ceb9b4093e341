# SPDX-License-Identifier: GPL-2.0
PROGRAMS += mping mpingd

multicast-wire := $(wildcard tools/multicast/wire/*.c)

mping-src := $(multicast-wire) $(wildcard tools/multicast/client/*.c)
mping-libs := $(CLIENT_LIBS) -lmnl

mpingd-src := $(multicast-wire) $(wildcard tools/multicast/daemon/*.c)
mpingd-libs := -levent_core
