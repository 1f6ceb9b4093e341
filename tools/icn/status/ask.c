// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include "icn/daemon/limits.h"
#include "icn/status/ask.h"
#include "icn/status/socket.h"
#include "icn/wire/ndn.h"
#include "lib/text.h"

#define SOCKETS "/proc/net/unix"

static const struct timeval patience = { .tv_sec = 10 };

static int compare_pids(const void *a, const void *b)
{
	unsigned int x = *(const unsigned int *)a, y = *(const unsigned int *)b;

	return (x > y) - (x < y);
}

/*
 * Accepted connections are listed under their listener's name. Only the
 * listener has the flag 00010000, which means that it accepts connections.
 */
static bool listener_in(const char *line, unsigned int *pid)
{
	static const char name[] = " @" STATUS_SOCKET_PREFIX;
	const char *at = strstr(line, name);
	char *end;

	if (!at || !strstr(line, " 00010000 "))
		return false;
	*pid = strtoul(at + strlen(name), &end, 10);
	return *pid && *end == '\n';
}

unsigned int *running_forwarders(size_t *count)
{
	FILE *table = fopen(SOCKETS, "re");
	unsigned int *pids = NULL, pid;
	char line[512];

	if (!table)
		die("cannot read " SOCKETS ": %m");
	for (*count = 0; fgets(line, sizeof(line), table);) {
		if (!listener_in(line, &pid))
			continue;
		pids = xgrow(pids, *count, sizeof(*pids));
		pids[(*count)++] = pid;
	}
	fclose(table);
	if (pids)
		qsort(pids, *count, sizeof(*pids), compare_pids);
	return pids;
}

int forwarder_connect(unsigned int pid, struct error *err)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct uri uri = status_socket_of(pid);
	struct ucred owner;
	socklen_t len = sizeof(owner);

	if (fd < 0)
		return error_set(err, "cannot open a socket: %m");
	if (setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience,
		       sizeof(patience)) ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience,
		       sizeof(patience)) ||
	    connect(fd, &uri.sa, uri.len) ||
	    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &owner, &len))
		error_set(err, "cannot connect: %m");
	else if (geteuid() && geteuid() != owner.uid)
		error_set(err, "only root and its own user (%u) may ask it",
			  owner.uid);
	else
		return fd;
	close(fd);
	return -1;
}

/* The forwarder sends one frame for each Interest, so nothing follows it. */
static int receive(int fd, uint8_t buf[FRAME_MAX], struct packet *p,
		   struct error *err)
{
	ssize_t whole = 0, len = 0;

	while (!whole || len < whole) {
		ssize_t more = recv(fd, buf + len, FRAME_MAX - len, 0);

		if (more < 0 && errno == EAGAIN)
			return error_set(err, "it does not answer");
		if (more <= 0)
			return error_set(err, "it closed the connection");
		len += more;
		whole = frame_length(SPAN(buf, len));
	}
	if (packet_decode(SPAN(buf, len), p) != DECODED ||
	    p->codec != &ndn_codec || p->kind == PACKET_INTEREST)
		return error_set(err, "its answer is malformed");
	if (p->kind == PACKET_NACK)
		return error_set(err, "it refused to list its tables (%s)",
				 reason_word(p->reason));
	return 0;
}

static int exchange(int fd, struct packet *interest, uint8_t buf[FRAME_MAX],
		    struct packet *data, struct error *err)
{
	struct span frame = packet_encode(interest, buf);

	if (send(fd, frame.data, frame.len, MSG_NOSIGNAL) != (ssize_t)frame.len)
		return error_set(err, "it closed the connection");
	return receive(fd, buf, data, err);
}

/* Names the segment after @data in @next; false if that was the last. */
static bool name_next(const struct packet *data, struct name *next)
{
	unsigned int at = data->name.count - 1;
	struct tlv meta, final_block;

	if (!data->name.count || !ndn_find(data->rest, NDN_META_INFO, &meta) ||
	    !ndn_find(meta.value, NDN_FINAL_BLOCK, &final_block) ||
	    span_number(name_value(&data->name, at)) >=
		    ndn_find_number(final_block.value, COMPONENT_SEGMENT, 0))
		return false;
	*next = data->name;
	next->count = at;
	return name_add_number(next, COMPONENT_SEGMENT,
			       span_number(name_value(&data->name, at)) + 1);
}

struct span forwarder_fetch(int fd, const char *module, const char *name,
			    struct error *err)
{
	struct packet interest, data = {};
	uint8_t buf[FRAME_MAX];
	struct text content;
	FILE *out = text_open(&content);
	size_t received = 0;
	int ret;

	packet_init(&interest, &ndn_codec);
	interest.can_be_prefix = true;
	name_add_text(&interest.name, "localhost");
	name_add_text(&interest.name, "nfd");
	name_add_text(&interest.name, module);
	name_add_text(&interest.name, name);
	do {
		ret = exchange(fd, &interest, buf, &data, err);
		if (ret)
			break;
		/* Counting frames, not content, also ends a run of empty ones. */
		received += data.frame.len;
		if (received > 2 * (size_t)SNAPSHOT_BYTES_MAX)
			ret = error_set(err, "its answer has no end");
		else if (data.payload.len)
			fwrite(data.payload.data, 1, data.payload.len, out);
	} while (!ret && name_next(&data, &interest.name));
	text_close(&content);
	if (!ret)
		return SPAN(content.data, content.len);
	free(content.data);
	return SPAN_NONE;
}
