# SPDX-License-Identifier: GPL-2.0
# All modules but xecho_xdp, which kmod/xdp/make builds afterwards.

top := $(src)
include $(top)/kmod/flags.mk

folders := kmod/core kmod/icmp kmod/clnp $(if $(XECHO_TEST_MODULES),selftests/*/kmod)

obj-m := $(patsubst $(src)/%Kbuild,%,$(wildcard $(folders:%=$(src)/%/Kbuild)))
