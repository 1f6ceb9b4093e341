// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <linux/genetlink.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>
#include "lib/json.h"
#include "lib/sockopt.h"
#include "xechoctl/state.h"

struct monitor {
	struct ctl *ctl;
	/*
	 * Events have their own socket, so that a flood of them cannot make a
	 * request's reply get lost.
	 */
	struct netlink events;
	uint64_t generation;
};

/* @line may be NULL. */
static void print_event(const struct monitor *m, const char *event,
			uint32_t line_count, const struct line *line)
{
	if (m->ctl->json) {
		struct json_object *obj = output_object();

		json_add_text(obj, "event", event);
		json_add_uint(obj, "generation", m->generation);
		json_add_uint(obj, "line_count", line_count);
		if (line)
			line_json(json_add_object(obj, "line"), line);
		json_print(stdout, obj);
	} else if (line) {
		printf("generation %" PRIu64 ": ", m->generation);
		line_print(stdout, line);
	} else {
		printf("generation %" PRIu64 ": %s, %u line%s\n", m->generation,
		       event, line_count, line_count == 1 ? "" : "s");
	}
	output_flush();
}

static const char *event_name(uint64_t cause)
{
	switch (cause) {
	case XECHO_CMD_LINE_ADD:
		return "add";
	case XECHO_CMD_LINE_DEL:
		return "delete";
	case XECHO_CMD_FLUSH:
		return "flush";
	case XECHO_CMD_APPLY_COMMIT:
		return "apply";
	default:
		return "change";
	}
}

static void on_change(struct monitor *m, const struct nlmsghdr *msg)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1];
	uint64_t cause;
	struct line line;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	/* The status that was printed last already includes this change. */
	if (netlink_uint(attrs[XECHO_A_GENERATION]) <= m->generation)
		return;
	m->generation = netlink_uint(attrs[XECHO_A_GENERATION]);
	cause = netlink_uint(attrs[XECHO_A_CAUSE]);
	if (attrs[XECHO_A_LINE])
		kernel_line(attrs[XECHO_A_LINE], &line);
	line.deleting = cause == XECHO_CMD_LINE_DEL;
	print_event(m, event_name(cause), netlink_uint(attrs[XECHO_A_COUNT]),
		    attrs[XECHO_A_LINE] ? &line : NULL);
}

static void on_family(const struct nlmsghdr *msg)
{
	const struct nlattr *attrs[CTRL_ATTR_MAX + 1];

	netlink_attrs(msg, attrs, CTRL_ATTR_MAX);
	if (netlink_cmd(msg) == CTRL_CMD_DELFAMILY &&
	    !strcmp(netlink_string(attrs[CTRL_ATTR_FAMILY_NAME]) ?: "",
		    XECHO_FAMILY_NAME))
		die("the kernel module xecho was unloaded");
}

static int on_message(const struct nlmsghdr *msg, void *ctx)
{
	if (msg->nlmsg_type == GENL_ID_CTRL)
		on_family(msg);
	else if (netlink_cmd(msg) == XECHO_CMD_CHANGE_NTF)
		on_change(ctx, msg);
	return 0;
}

static void print_status(struct monitor *m, const char *event)
{
	struct status status;

	status_read(&m->ctl->nl, &status);
	m->generation = status.generation;
	print_event(m, event, status.line_count, NULL);
}

/*
 * After an overrun, the kernel drops events without notice until the queue is
 * empty. So empty it before reading the status.
 */
static void catch_up(struct monitor *m)
{
	int ret;

	do {
		ret = netlink_receive(&m->events, false);
	} while (!ret || ret == -ENOBUFS);
	print_status(m, "lost");
}

static void listen_to_kernel(struct monitor *m)
{
	/*
	 * Unloading the module ends our group membership without notice, so
	 * also listen to the generic netlink controller, which announces it.
	 */
	kernel_open(&m->events, 0);
	if (sockopt_int(netlink_fd(&m->events), SOL_NETLINK,
			NETLINK_ADD_MEMBERSHIP, GENL_ID_CTRL))
		die("cannot listen to the kernel's notifications: %m");
	kernel_must(&m->events, netlink_join(&m->events, XECHO_MCGRP_MONITOR));
	m->events.notify = on_message;
	m->events.notify_ctx = m;
}

/* Each event was flushed as it came, so _exit() loses no output. */
static void stop(int signal_number UNUSED)
{
	_exit(0);
}

int cmd_monitor(struct ctl *ctl, struct words *w)
{
	struct monitor m = { .ctl = ctl };

	end_of_command(w);
	signal(SIGINT, stop);
	signal(SIGTERM, stop);
	kernel_open(&ctl->nl, 0);
	listen_to_kernel(&m);
	print_status(&m, "start");
	for (;;) {
		int ret = netlink_receive(&m.events, true);

		if (ret == -ENOBUFS)
			catch_up(&m);
		else
			kernel_must(&m.events, ret);
	}
}
