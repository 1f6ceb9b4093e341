# SPDX-License-Identifier: GPL-2.0
BUILD_DEBS += libevent-dev libjson-c-dev libmnl-dev libnl-route-3-dev
