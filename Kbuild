# SPDX-License-Identifier: GPL-2.0
# All modules but xecho_xdp, which kmod/xdp/make builds afterwards.

top := $(src)
include $(top)/kmod/flags.mk

folders := kmod/* $(if $(XECHO_TEST_MODULES),selftests/*/kmod)

found := $(patsubst $(src)/%Kbuild,%,$(wildcard $(folders:%=$(src)/%/Kbuild)))

obj-m := $(filter-out kmod/xdp/,$(found))
