# SPDX-License-Identifier: GPL-2.0
PROGRAMS += mping mpingd

multicast-wire := $(wildcard tools/multicast/wire/*.c)
# The engine answers requests, in mpingd and in a node of mping's mesh.
multicast-shared := $(multicast-wire) $(wildcard tools/multicast/engine/*.c)

mping-src := $(multicast-shared) $(wildcard tools/multicast/client/*.c)
mping-libs := $(CLIENT_LIBS) $(RESOLVER_LIBS) $(LINKS_LIBS)

mpingd-src := $(multicast-shared) $(wildcard tools/multicast/daemon/*.c)
mpingd-libs := $(LINKS_LIBS)
