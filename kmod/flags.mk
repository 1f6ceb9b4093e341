# SPDX-License-Identifier: GPL-2.0
# The compiler's flags for all modules. The including Kbuild file sets "top" to
# the top of the tree.

subdir-ccflags-y := -I$(top)/uapi -I$(top)/kmod

# Distributions backport, so a version number does not say what a kernel has.
# $(call offers,HEADER,NAME) defines XECHO_HAS_NAME for kmod/core/compat.h if
# the header mentions that name.
offers = $(if $(shell grep -sw $(2) $(srctree)/include/$(1)),-DXECHO_HAS_$(2))

subdir-ccflags-y += $(call offers,linux/unaligned.h,__LINUX_UNALIGNED_H)
subdir-ccflags-y += $(call offers,linux/workqueue.h,system_percpu_wq)
subdir-ccflags-y += $(call offers,net/dst.h,dst_dev_rcu)
subdir-ccflags-y += $(call offers,net/ipv6.h,IP6_MAX_EXT_HDRS_CNT)
subdir-ccflags-y += $(call offers,net/ipv6_stubs.h,ipv6_stub)
subdir-ccflags-y += $(call offers,net/neighbour.h,hash_heads)
