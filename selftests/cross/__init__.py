# SPDX-License-Identifier: GPL-2.0
"""Guests of other processors, and the tests that "make test-cross" runs against them."""
