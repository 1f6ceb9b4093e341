# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += selftests/bench/blast.c
