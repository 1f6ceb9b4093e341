# SPDX-License-Identifier: GPL-2.0
PROGRAMS += mping mpingd

mping-src := $(addprefix tools/multicast/,mping.c session.c echo.c report.c \
	transport.c membership.c group.c wire.c)
mping-libs := $(CLIENT_LIBS) -lmnl

mpingd-src := $(addprefix tools/multicast/,mpingd.c batch.c outbox.c listen.c \
	serve.c peers.c policy.c policy_parse.c group.c wire.c)
mpingd-libs := -levent_core
