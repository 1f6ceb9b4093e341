# SPDX-License-Identifier: GPL-2.0
# The userspace programs. Each folder's build.mk declares its own:
#
#   PROGRAMS   += NAME     built as $(O)/bin/NAME
#   NAME-src   := FILES    its sources; tools/lib is linked as an archive
#   NAME-libs  := FLAGS    the libraries that it uses
#   BUILD_DEBS += NAMES    the Debian packages that building it needs

CFLAGS ?= -O2 -g
# Without 64-bit offsets, stat() in 32-bit glibc fails for a large inode number.
TOOL_CPPFLAGS := -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DXECHO_VERSION='"$(VERSION)"' \
	-Itools -Iuapi -isystem /usr/include/libnl3
TOOL_CFLAGS := -std=gnu11 -Wall -Wextra -Wshadow -Wformat=2 \
	-Wmissing-prototypes -Wstrict-prototypes $(if $(WERROR),-Werror)

BUILD_DEBS := gcc libc6-dev
# What tools/lib/client, lib/resolver.h and lib/links.h need.
CLIENT_LIBS := -levent_extra -levent_core -ljson-c -lm
RESOLVER_LIBS := -levent_extra -levent_core -pthread
LINKS_LIBS := -lnl-route-3 -lnl-3 -levent_core

include $(wildcard tools/*/build.mk)

# One short line a step, unless V=1.
show = $(if $(V),,@printf '  %-7s %s\n' $(1) $(2);)

objects = $(patsubst %.c,$(O)/obj/%.o,$(1))

$(O)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call show,CC,$@) $(CC) $(OWN_CFLAGS) $(TOOL_CPPFLAGS) $(CPPFLAGS) \
		$(TOOL_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/libxecho.a: $(call objects,$(wildcard tools/lib/*.c tools/lib/*/*.c))
	@mkdir -p $(@D)
	@rm -f $@
	$(call show,AR,$@) $(AR) qcs $@ $^

# $(call program,PATH,SOURCES,LIBRARIES)
define program
$(1): $(call objects,$(2)) $(O)/libxecho.a
	@mkdir -p $$(@D)
	$$(call show,LD,$$@) $$(CC) $$(CFLAGS) $$(LDFLAGS) -o $$@ $$^ -Wl,--as-needed $(3)
endef
$(foreach name,$(PROGRAMS),$(eval $(call program,$(O)/bin/$(name),$($(name)-src),$($(name)-libs))))

.PHONY: tools
tools: $(addprefix $(O)/bin/,$(PROGRAMS))

-include $(shell find $(O)/obj -name '*.d' 2>/dev/null)
