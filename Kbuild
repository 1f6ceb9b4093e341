# SPDX-License-Identifier: GPL-2.0

subdir-ccflags-y := -I$(src)/uapi -I$(src)/kmod

# Distributions backport, so a version number does not say what a kernel has.
# $(call offers,HEADER,NAME) defines XECHO_HAS_NAME for kmod/core/compat.h if
# the header mentions that name.
offers = $(if $(shell grep -sw $(2) $(srctree)/include/$(1)),-DXECHO_HAS_$(2))

subdir-ccflags-y += $(call offers,linux/workqueue.h,system_percpu_wq)
subdir-ccflags-y += $(call offers,net/dst.h,dst_dev_rcu)
subdir-ccflags-y += $(call offers,net/ipv6.h,IP6_MAX_EXT_HDRS_CNT)
subdir-ccflags-y += $(call offers,net/neighbour.h,hash_heads)

folders := kmod/* $(if $(XECHO_TEST_MODULES),selftests/*/kmod)

obj-m := $(patsubst $(src)/%Kbuild,%,$(wildcard $(folders:%=$(src)/%/Kbuild)))
