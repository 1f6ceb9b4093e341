/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The numbers of the management protocol of NFD, the NDN Forwarding Daemon. NDN
 * libraries speak it to whichever forwarder they use.
 */
#ifndef XECHO_ICN_NFD_H
#define XECHO_ICN_NFD_H

enum {
	NFD_RESPONSE = 101,
	NFD_STATUS_CODE = 102,
	NFD_STATUS_TEXT = 103,

	/* The parameters of a command. Datasets use them too. */
	NFD_PARAMETERS = 104,
	NFD_FACE_ID = 105,
	NFD_COST = 106,
	NFD_STRATEGY = 107,
	NFD_FLAGS = 108,
	NFD_EXPIRATION = 109,
	NFD_ORIGIN = 111,
	NFD_MASK = 112,
	NFD_URI = 114,

	/* Most datasets are a series of these. */
	NFD_RECORD = 128,
	NFD_ROUTE = 129, /* in a record of rib/list or fib/list */
	NFD_CHANNEL = 130,

	/* status/general */
	NFD_VERSION = 128,
	NFD_START_TIME = 129,
	NFD_CURRENT_TIME = 130,
	NFD_NAME_TREE_ENTRIES = 131,
	NFD_FIB_ENTRIES = 132,
	NFD_PIT_ENTRIES = 133,
	NFD_MEASUREMENTS = 134,
	NFD_STORE_ENTRIES = 135,
	NFD_SATISFIED = 153,
	NFD_UNSATISFIED = 154,

	/* faces/list and faces/query */
	NFD_LOCAL_URI = 129,
	NFD_URI_SCHEME = 131,
	NFD_FACE_SCOPE = 132,
	NFD_PERSISTENCY = 133,
	NFD_LINK_TYPE = 134,
	NFD_MTU = 137,
	NFD_FACE_FILTER = 150,

	/* Counters, of a face and of the forwarder. */
	NFD_IN_INTERESTS = 144,
	NFD_IN_DATA = 145,
	NFD_OUT_INTERESTS = 146,
	NFD_OUT_DATA = 147,
	NFD_IN_BYTES = 148,
	NFD_OUT_BYTES = 149,
	NFD_IN_NACKS = 151,
	NFD_OUT_NACKS = 152,

	/* cs/info */
	NFD_HITS = 129,
	NFD_MISSES = 130,
	NFD_CAPACITY = 131,
};

/* The flags of a route. */
#define NFD_CHILD_INHERIT 1
#define NFD_CAPTURE 2

/* Two flags of cs/info: the Content Store admits Data, and it serves Data. */
#define NFD_STORE_ON 3

#define NFD_ORIGIN_STATIC 255

enum {
	NFD_ON_DEMAND = 0,
	NFD_PERMANENT = 2,
};

#endif
