# SPDX-License-Identifier: GPL-2.0
# Installing and uninstalling, both from one list; docs/install.md describes them.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
DOCDIR ?= $(DATADIR)/doc/xecho
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(DATADIR)/man
COMPLETIONDIR ?= $(DATADIR)/bash-completion/completions
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d

# An entry is SOURCE:DESTINATION.
source-of = $(word 1,$(subst :, ,$(1)))
place-of = $(DESTDIR)$(word 2,$(subst :, ,$(1)))

# $(call into,FOLDER,FILES[,OLD-NAME,NEW-NAME]), the names being patterns.
into = $(foreach file,$(wildcard $(2)),\
	$(file):$(1)/$(patsubst $(or $(3),%),$(or $(4),%),$(notdir $(file))))

# $(call suite,PROGRAMS,FOLDERS,FORMATS): programs, and what lies beside their code.
suite = $(foreach name,$(1),$(O)/bin/$(name):$(BINDIR)/$(name)) \
	$(foreach section,1 5 8,\
		$(call into,$(MANDIR)/man$(section),$(patsubst %,docs/man/%.$(section),$(1) $(3)))) \
	$(call into,$(COMPLETIONDIR),$(2:%=tools/%/*.bash),%.bash,%) \
	$(call into,$(UNITDIR),$(2:%=tools/%/*.service)) \
	$(call into,$(SYSUSERSDIR),$(2:%=tools/%/*.sysusers),%.sysusers,%.conf) \
	$(call into,$(DOCDIR)/examples,$(2:%=tools/%/*.example),%.example,%)

# Each part is a Debian package.
PARTS := kernel-tools multicast icn interledger doc

kernel-tools-files = \
	$(call suite,xechoctl eping ping8473,xechoctl eping ping8473,xecho-policy xecho-hosts) \
	$(call suite,xecho-isis,isis) \
	$(call into,$(INCLUDEDIR)/linux,uapi/linux/*.h) \
	$(call into,$(DATADIR)/xecho/netlink,uapi/*.yaml)
multicast-files = $(call suite,mping mpingd,multicast,mpingd.conf)
icn-files = $(call suite,icnping icnfwd,icn,icnfwd.conf)
interledger-files = $(call suite,ilping ilpingd,interledger,ilpingd.conf)
doc-files = $(call into,$(DOCDIR),docs/*.md docs/*.svg) \
	$(call into,$(DATADIR)/xecho,docs/schema/*.json)

# Each installed completion stands alone, so that no package needs another's file.
inline-completion := sed -i -e '/^source .*lib.completion.bash/r tools/lib/completion.bash' \
	-e '/lib.completion.bash/d'

define install-entry
$(call show,INSTALL,'$(call place-of,$(1))') install -D -m $(if $(filter $(O)/bin/%,$(1)),755,644) \
	$(call source-of,$(1)) '$(call place-of,$(1))' $(if $(filter %.service,$(1)),\
	&& sed -i 's|/usr/bin/|$(BINDIR)/|' '$(call place-of,$(1))') \
	$(if $(filter %.bash,$(call source-of,$(1))),&& $(inline-completion) '$(call place-of,$(1))')

endef

# $(call prune,FOLDERS) removes those that are empty.
prune = for folder in $(patsubst %,'$(DESTDIR)%',$(1)); do \
	[ ! -d "$$folder" ] || rmdir --ignore-fail-on-non-empty "$$folder"; done

.PHONY: install install-tools install-modules uninstall uninstall-tools uninstall-modules \
	$(PARTS:%=install-%)

# The modules first: without kernel headers, nothing gets installed.
install: install-modules
	+@$(MAKE) install-tools
uninstall: uninstall-tools uninstall-modules

install-tools: $(PARTS:%=install-%)

$(foreach part,$(PARTS),$(eval \
	install-$(part): $(foreach entry,$($(part)-files),$(call source-of,$(entry)))))
$(PARTS:%=install-%): install-%:
	$(foreach entry,$($*-files),$(call install-entry,$(entry)))

uninstall-tools:
	$(call show,REMOVE,tools) rm -f $(foreach part,$(PARTS),\
		$(foreach entry,$($(part)-files),'$(call place-of,$(entry))'))
	@$(call prune,$(DOCDIR)/examples $(DOCDIR) $(DATADIR)/xecho/netlink $(DATADIR)/xecho)

# Modules go where modprobe looks, whatever PREFIX is.
MODULES_UNDER := updates/xecho
run-depmod = $(if $(DESTDIR),:,/sbin/depmod) "$$release"

install-modules: modules
	$(call show,INSTALL,modules) set -e; \
	release=$$(cut -d'"' -f2 "$(if $(K),$(call headers,$(K)),$(KDIR))/include/generated/utsrelease.h"); \
	install -D -m 644 -t '$(DESTDIR)'"/lib/modules/$$release/$(MODULES_UNDER)" \
		$(O)/kmod/"$$release"/kmod/*/*.ko; \
	$(run-depmod)

# From every kernel, since the headers that they were built with may be gone.
uninstall-modules:
	$(call show,REMOVE,modules) set -e; \
	for folder in '$(DESTDIR)'/lib/modules/*/$(MODULES_UNDER); do \
		[ -d "$$folder" ] || continue; \
		release=$$(basename "$${folder%/$(MODULES_UNDER)}"); \
		rm -f "$$folder"/xecho*.ko; \
		rmdir --ignore-fail-on-non-empty "$$folder" "$${folder%/*}"; \
		$(run-depmod); \
	done
