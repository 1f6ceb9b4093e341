# SPDX-License-Identifier: GPL-2.0

subdir-ccflags-y := -I$(src)/uapi -I$(src)/kmod

folders := kmod/* $(if $(XECHO_TEST_MODULES),selftests/*/kmod)

obj-m := $(patsubst $(src)/%Kbuild,%,$(wildcard $(folders:%=$(src)/%/Kbuild)))
