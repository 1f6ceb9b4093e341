# SPDX-License-Identifier: GPL-2.0

PROGRAMS += xechoctl
xechoctl-src := $(wildcard tools/xechoctl/*.c) \
	$(addprefix tools/xechoctl/xdp/,command.c module.c offload.c)
xechoctl-libs := -ljson-c -lmnl

# "xechoctl xdp" needs clang, libbpf and libxdp. It is built if they are there,
# unless XDP=0 or XDP=1 decides.
BUILD_DEBS += clang libbpf-dev libxdp-dev
CLANG ?= clang
has-library = $(filter /%,$(shell $(CC) -print-file-name=lib$(1).so))
ifndef XDP
XDP := $(if $(and $(shell command -v $(CLANG)),$(call has-library,bpf),$(call has-library,xdp)),1,0)
endif

ifeq ($(XDP),1)
xechoctl-src += tools/xechoctl/xdp/loader.c
xechoctl-libs += -lxdp -lbpf
else
xechoctl-src += tools/xechoctl/xdp/loader_absent.c
endif

# This stamp relinks xechoctl when XDP changes, even if the loader's object is old.
XDP_CHOICE := $(O)/obj/xdp-choice-$(XDP)
$(O)/obj/tools/xechoctl/xdp/command.o: $(XDP_CHOICE)
$(XDP_CHOICE):
	@mkdir -p $(@D) && rm -f $(@D)/xdp-choice-* && touch $@

# A BPF program has the byte order of the machine that it will run on.
BPF_TARGET = $(if $(filter 4321,$(shell echo __BYTE_ORDER__ | $(CC) -E -P -)),bpfeb,bpfel)
# Debian keeps asm/ in a folder for each processor, where clang does not look for BPF.
BPF_ASM_HEADERS = $(patsubst %/asm/types.h,-idirafter %,$(wildcard /usr/include/*/asm/types.h))
BPF_CFLAGS = -target $(BPF_TARGET) -O2 -g -fdebug-compilation-dir=. -Wall -Wextra \
	$(if $(WERROR),-Werror) $(BPF_ASM_HEADERS)

$(O)/obj/%.bpf.o: %.bpf.c
	@mkdir -p $(@D)
	$(call show,BPF,$@) $(CLANG) $(BPF_CFLAGS) -c -o $@ $<

# $(call embed-bpf,SOURCE,BPF-SOURCE) lets SOURCE include the program as BPF_OBJECT.
define embed-bpf
$(O)/obj/$(1:.c=.o): $(O)/obj/$(2:.c=.o)
$(O)/obj/$(1:.c=.o) $(O)/obj/$(1:.c=.o).tidy: TOOL_CPPFLAGS += -DBPF_OBJECT='"$(O)/obj/$(2:.c=.o)"'
endef
$(eval $(call embed-bpf,tools/xechoctl/xdp/loader.c,tools/xechoctl/xdp/xecho.bpf.c))
