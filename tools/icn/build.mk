# SPDX-License-Identifier: GPL-2.0
PROGRAMS += icnping icnfwd
BUILD_DEBS += libevent-dev libjson-c-dev libssl-dev

icn-wire := $(wildcard tools/icn/wire/*.c)
icn-shared := $(icn-wire) $(wildcard tools/icn/*.c tools/icn/link/*.c)

icnping-src := $(icn-shared) $(wildcard tools/icn/client/*.c)
icnping-libs := $(CLIENT_LIBS) $(RESOLVER_LIBS) -lcrypto

icnfwd-src := $(icn-shared) $(wildcard tools/icn/daemon/*.c tools/icn/status/*.c)
icnfwd-libs := $(RESOLVER_LIBS) -ljson-c -lcrypto
