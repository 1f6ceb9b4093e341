# SPDX-License-Identifier: GPL-2.0
# What DKMS runs, at the top of its copy of the tree. It adds arguments such as -j
# and LLVM=1 to this one make, which hands them on to both builds.

# DKMS strips the modules, so making debug information would only take time.
# xecho_xdp alone needs it, for its type information.
.PHONY: modules
modules:
	$(MAKE) -C $(KDIR) M=$(CURDIR) CONFIG_DEBUG_INFO= CONFIG_DEBUG_INFO_BTF_MODULES= modules
	kmod/xdp/make $(KDIR) $(CURDIR) $(MAKE) -C $(KDIR)
