# SPDX-License-Identifier: GPL-2.0
"""Kernels, and QEMU guests that boot them."""
