# SPDX-License-Identifier: GPL-2.0
PROGRAMS += mpingd

mpingd-src := $(addprefix tools/multicast/,mpingd.c batch.c listen.c serve.c \
	peers.c policy.c policy_parse.c group.c wire.c)
mpingd-libs := -levent_core
