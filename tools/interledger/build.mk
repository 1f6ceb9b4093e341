# SPDX-License-Identifier: GPL-2.0

interledger-wire := $(wildcard tools/interledger/wire/*.c)
interledger-link := $(interledger-wire) $(wildcard tools/interledger/link/*.c)
interledger-libs := -lcurl -levent_openssl $(RESOLVER_LIBS) -lwslay -lssl -lcrypto

PROGRAMS += ilping ilpingd
ilping-src := $(interledger-link) $(wildcard tools/interledger/client/*.c)
ilping-libs := $(interledger-libs) $(CLIENT_LIBS)
ilpingd-src := $(interledger-link) $(wildcard tools/interledger/daemon/*.c)
ilpingd-libs := $(interledger-libs)

BUILD_DEBS += libcurl4-openssl-dev libevent-dev libjson-c-dev libssl-dev libwslay-dev
