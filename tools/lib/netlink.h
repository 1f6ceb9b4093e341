/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A generic netlink family, over libmnl (link with -lmnl). Functions that
 * return int give 0, or a negative errno with words in nl->err: the kernel's
 * extended ack if it sent one.
 */
#ifndef XECHO_LIB_NETLINK_H
#define XECHO_LIB_NETLINK_H

#include <libmnl/libmnl.h>
#include "lib/util.h"

/* The largest message either way: room for an attribute of 64 KiB. */
#define NETLINK_MESSAGE_MAX (128 << 10)
#define NETLINK_GROUPS_MAX 8

/* Returns 0, or a negative errno that the caller gets back. */
typedef int (*netlink_fn)(const struct nlmsghdr *msg, void *ctx);

struct netlink {
	struct error err;
	/* Set these to get what the kernel sends unasked (sequence number 0). */
	netlink_fn notify;
	void *notify_ctx;
	/* Private. */
	struct mnl_socket *sock;
	uint16_t family;
	uint8_t version;
	uint32_t seq;
	void *request, *answer;
	struct {
		char name[16];
		uint32_t id;
	} groups[NETLINK_GROUPS_MAX];
};

/*
 * Initialises @nl. If the family is missing, it returns -ENOENT with a message
 * that tells the user to load @module.
 */
int netlink_open(struct netlink *nl, const char *family, uint8_t version,
		 const char *module);
/* Harmless after a failed open. */
void netlink_close(struct netlink *nl);
int netlink_fd(const struct netlink *nl);

/* Starts the next request, to be filled with mnl_attr_put*(). */
struct nlmsghdr *netlink_begin(struct netlink *nl, uint8_t cmd);
/* Sends the request and waits for the ack. @fn, if given, gets each reply. */
int netlink_request(struct netlink *nl, netlink_fn fn, void *ctx);
/*
 * Sends the request as a dump. If a change in the kernel interrupts the dump,
 * it is repeated, so @fn sees only the messages of a consistent dump.
 */
int netlink_dump(struct netlink *nl, netlink_fn fn, void *ctx);

int netlink_join(struct netlink *nl, const char *group);
/*
 * Passes one datagram to nl->notify. -EAGAIN if there is none and !@wait;
 * -ENOBUFS if some were lost, after which the socket still works.
 */
int netlink_receive(struct netlink *nl, bool wait);

uint8_t netlink_cmd(const struct nlmsghdr *msg);
/* Fill @attrs[0..@max] by type, with NULL for those that are absent. */
void netlink_attrs(const struct nlmsghdr *msg, const struct nlattr **attrs,
		   unsigned int max);
void netlink_nested(const struct nlattr *nest, const struct nlattr **attrs,
		    unsigned int max);
/* An unsigned attribute of any width; 0 if it is NULL or no integer. */
uint64_t netlink_uint(const struct nlattr *attr);
/* NULL if @attr is NULL or not terminated. */
const char *netlink_string(const struct nlattr *attr);

#endif
