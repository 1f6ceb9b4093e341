/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An Interledger Protocol (ILP) address is a scheme and then segments, joined
 * by dots. Case matters.
 */
#ifndef XECHO_ILP_ADDRESS_H
#define XECHO_ILP_ADDRESS_H

#include "interledger/wire/oer.h"

#define ILP_ADDRESS_MAX 1023

bool ilp_segment_valid(struct span segment);

/* An address, or a scheme alone. */
bool ilp_prefix_valid(struct span prefix);

bool ilp_address_valid(struct span address);

/* Whole segments only: g.ab is not under g.a. An address is under itself. */
bool ilp_address_under(struct span address, struct span prefix);

/* False for the schemes that must never be sent on to another node. */
bool ilp_address_routable(struct span address);

/* The segment that follows @prefix in @address; empty if there is none. */
struct span ilp_address_child(struct span address, struct span prefix);

#endif
