# SPDX-License-Identifier: GPL-2.0

PROGRAMS += xechoctl
xechoctl-src := $(wildcard tools/xechoctl/*.c)
xechoctl-libs := -ljson-c -lmnl
