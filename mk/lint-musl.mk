# SPDX-License-Identifier: GPL-2.0
# Compiles the tools against musl's headers, which many routers have in place of
# glibc's. Nothing is linked, since Debian builds our libraries only for glibc.

LINT_DEBS += musl-dev

# Debian mixes glibc's headers with all others in /usr/include. So the compiler
# does not search there, but in a folder of links to what the tools may include:
# the kernel's headers and these libraries'. Add a new library here.
MUSL_BORROWS := asm asm-generic linux bpf curl event2 json-c libmnl openssl wslay xdp

MUSL_OUT := $(O)/lint/musl
MUSL_SOURCES = $(filter tools/%.c,$(USER_C))
MULTIARCH = $(shell $(CC) -print-multiarch)
MUSL_CPPFLAGS = -nostdinc -isystem /usr/include/$(subst -gnu,-musl,$(MULTIARCH)) \
	-isystem $(shell $(CC) -print-file-name=include) \
	-isystem $(MUSL_OUT)/include -isystem $(MUSL_OUT)/include/$(MULTIARCH) $(TOOL_CPPFLAGS) \
	-DBPF_OBJECT='""'

.PHONY: lint-musl musl-headers musl-sources

lint: lint-musl

# A second make, so that the packages are there before it looks at any header.
lint-musl: lint-packages
	+@$(MAKE) musl-sources

musl-sources: $(if $(filter musl-sources,$(MAKECMDGOALS)),$(MUSL_SOURCES:%.c=$(MUSL_OUT)/%.ok))
	@:

# The last step fails if glibc is within reach after all, as through $CPATH.
musl-headers:
	@rm -rf $(MUSL_OUT)/include && mkdir -p $(MUSL_OUT)/include/$(MULTIARCH)
	@for name in $(MUSL_BORROWS) $(MUSL_BORROWS:%=$(MULTIARCH)/%); do \
		[ ! -e /usr/include/$$name ] || ln -s /usr/include/$$name $(MUSL_OUT)/include/$$name; \
	done
	@printf '%s\n' '#if __has_include(<gnu/stubs.h>) || __has_include(<gnu-versions.h>)' \
		'#error the headers of glibc are on the include path' '#endif' | \
		$(CC) $(MUSL_CPPFLAGS) -fsyntax-only -xc -

$(MUSL_OUT)/%.ok: %.c mk/lint-musl.mk | musl-headers
	@mkdir -p $(@D)
	$(call show,MUSL,$<) $(CC) $(MUSL_CPPFLAGS) $(TOOL_CFLAGS) -Werror -fsyntax-only \
		-MMD -MP -MF $(@:.ok=.d) -MT $@ $<
	@touch $@

-include $(shell find $(MUSL_OUT)/tools -name '*.d' 2>/dev/null)
