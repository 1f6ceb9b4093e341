# SPDX-License-Identifier: GPL-2.0

VERSION := 0.1.0
O ?= build

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all clean

all: tools

include mk/tools.mk

clean:
	rm -rf $(O)
