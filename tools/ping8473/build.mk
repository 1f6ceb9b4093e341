# SPDX-License-Identifier: GPL-2.0

PROGRAMS += ping8473
ping8473-src := $(wildcard tools/ping8473/*.c)
ping8473-libs := $(CLIENT_LIBS) $(LINKS_LIBS) -lmnl
