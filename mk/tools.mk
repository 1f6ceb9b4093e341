# SPDX-License-Identifier: GPL-2.0
# The userspace programs. Each folder's build.mk declares its own:
#
#   PROGRAMS   += NAME     built as $(O)/bin/NAME
#   NAME-src   := FILES    its sources; tools/lib is linked as an archive
#   NAME-libs  := FLAGS    the libraries that it uses
#   BUILD_DEBS += NAMES    the Debian packages that building it needs

CFLAGS ?= -O2 -g
TOOL_CPPFLAGS := -D_GNU_SOURCE -DXECHO_VERSION='"$(VERSION)"' \
	-Itools -Iuapi -isystem /usr/include/libnl3
TOOL_CFLAGS := -std=gnu11 -Wall -Wextra -Wshadow -Wformat=2 \
	-Wmissing-prototypes -Wstrict-prototypes $(if $(WERROR),-Werror)

include $(wildcard tools/*/build.mk)

objects = $(patsubst %.c,$(O)/obj/%.o,$(1))

$(O)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(TOOL_CPPFLAGS) $(CPPFLAGS) $(TOOL_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/libxecho.a: $(call objects,$(wildcard tools/lib/*.c))
	@mkdir -p $(@D)
	rm -f $@
	$(AR) rcs $@ $^

define program
$(O)/bin/$(1): $(call objects,$($(1)-src)) $(O)/libxecho.a
	@mkdir -p $$(@D)
	$$(CC) $$(CFLAGS) $$(LDFLAGS) -o $$@ $$^ -Wl,--as-needed $($(1)-libs)
endef
$(foreach name,$(PROGRAMS),$(eval $(call program,$(name))))

.PHONY: tools
tools: $(addprefix $(O)/bin/,$(PROGRAMS))

-include $(shell find $(O)/obj -name '*.d' 2>/dev/null)
