# SPDX-License-Identifier: GPL-2.0

PROGRAMS += eping
eping-src := $(wildcard tools/eping/*.c)
eping-libs := $(CLIENT_LIBS) $(RESOLVER_LIBS) $(LINKS_LIBS) -lmnl
