# SPDX-License-Identifier: GPL-2.0

PROGRAMS += xecho-isis
xecho-isis-src := $(wildcard tools/isis/*.c tools/isis/show/*.c)
xecho-isis-libs := -levent_core -lmnl
