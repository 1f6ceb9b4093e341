// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include "xechoctl/devices.h"
#include "lib/config.h"
#include "lib/json.h"
#include "lib/options.h"
#include "lib/parse.h"
#include "xechoctl/state.h"

/*
 * These are ALTIFNAMSIZ and IFALIASZ. Their header, <linux/if.h>, conflicts
 * with the C library's.
 */
#define ANY_NAME_SIZE 128
#define DESCRIPTION_SIZE 256

struct request {
	uint32_t kind, family;
	struct nsap source;
	char dev[ANY_NAME_SIZE], target[DESCRIPTION_SIZE];
	/*
	 * The netlink attribute that carries the target. A name is sent from
	 * @target, and anything else from @index or @address.
	 */
	int target_type;
	uint32_t index;
	struct nsap address;
};

struct answer {
	uint32_t verdict, sight;
	bool loaded, has_sight, cannot_carry;
	/*
	 * The lines that decide the verdict and the target's visibility. A
	 * line's @has is 0 if a default decides instead.
	 */
	struct line line, sight_line;
	/* The link that is found or hidden, unless the target is its name. */
	char link[IFNAMSIZ];
};

static const struct sight {
	const char *name, *words;
} sights[] = {
	[XECHO_SIGHT_VISIBLE] = { "visible", "found" },
	[XECHO_SIGHT_MISSING] = { "missing",
				  "not found: there is no such link" },
	[XECHO_SIGHT_OTHER_DOMAIN] = { "other-domain",
				       "not found: it is in another security domain" },
	[XECHO_SIGHT_NOT_BY_NAME] = { "not-by-name",
				      "not found: it has by-name off" },
	[XECHO_SIGHT_NOT_BY_DESCRIPTION] = { "not-by-description",
					     "not found: it has by-description off" },
	[XECHO_SIGHT_SEVERAL] = { "several", "not found: several links match" },
	/* The last entry stands for any value that a later module adds. */
	{ "hidden", "not found" },
};

static enum xecho_proto protocol_of(const struct request *req)
{
	return req->kind == XECHO_KIND_CLNP ? XECHO_PROTO_CLNP :
					      XECHO_PROTO_PROBE;
}

static void set_octets(struct nsap *octets, const uint8_t *bytes, size_t len)
{
	memcpy(octets->bytes, bytes, len);
	octets->len = len;
}

static int parse_source(struct words *w, struct request *req)
{
	const uint8_t *bytes;
	union ip_addr ip;
	size_t len;

	if (req->kind == XECHO_KIND_CLNP) {
		req->family = XECHO_AF_NSAP;
		return words_clnp_address(w, &req->source);
	}
	if (words_ip(w, &ip))
		return -1;
	req->family = ip.sa.sa_family == AF_INET ? XECHO_AF_IPV4 :
						   XECHO_AF_IPV6;
	bytes = ip_bytes(&ip, &len);
	set_octets(&req->source, bytes, len);
	return 0;
}

static int parse_request(struct words *w, struct request *req)
{
	int kind = words_choice(w, kind_keywords);

	if (kind < 0)
		return -1;
	req->kind = 1U << kind;
	if (words_expect(w, "from") || parse_source(w, req) ||
	    words_expect(w, "dev") ||
	    words_copy(w, "a link name", req->dev, sizeof(req->dev)))
		return -1;
	/* A CLNP echo asks about no link. */
	if (req->kind == XECHO_KIND_CLNP || !words_peek(w))
		return 0;
	return words_expect(w, "target") ?:
					   words_copy(w, "a target", req->target,
						      sizeof(req->target));
}

/*
 * Returns the attribute for the target. The target is taken as the index or
 * address that its kind of query carries, if it parses as one, and otherwise as
 * a link's name. A name such as "ae10" also parses as an NSAP, so it counts as
 * an NSAP only if no link has that name.
 */
static int classify_target(struct request *req, const struct devices *devices)
{
	const char *text = req->target;
	const uint8_t *bytes;
	union ip_addr ip;
	struct mac mac;
	uint64_t index;
	size_t len;

	if (req->kind == XECHO_KIND_INDEX &&
	    !text[strspn(text, "0123456789")] &&
	    parse_uint(text, 0, UINT32_MAX, &index)) {
		req->index = index;
		return XECHO_A_TARGET_INDEX;
	}
	if (!(req->kind & (XECHO_KIND_ADDRESS | XECHO_KIND_NEIGHBOR)))
		return XECHO_A_TARGET;
	if (strchr(text, '%') && strchr(text, ':'))
		usage_error("a query has no room for the %%LINK of \"%s\"",
			    text);
	if (parse_ip(text, &ip)) {
		bytes = ip_bytes(&ip, &len);
		set_octets(&req->address, bytes, len);
		return XECHO_A_TARGET_ADDRESS;
	}
	if (parse_mac(text, &mac)) {
		set_octets(&req->address, mac.bytes, mac.len);
		return XECHO_A_TARGET_ADDRESS;
	}
	if (parse_nsap(text, &req->address) && req->address.len >= 2 &&
	    !devices_find(devices, text))
		return XECHO_A_TARGET_NSAP;
	return XECHO_A_TARGET;
}

/* A port's requests come in on its master, so check the master instead. */
static void find_receiver(struct request *req, const struct devices *devices)
{
	const struct device *device = devices_find(devices, req->dev);

	if (!device || device->receiver == device)
		return;
	complain("warning: \"%s\" is a port, so the request comes in on \"%s\"",
		 req->dev, device->receiver->name);
	strcpy(req->dev, device->receiver->name);
}

static int read_answer(const struct nlmsghdr *msg, void *ctx)
{
	const struct nlattr *attrs[XECHO_A_MAX + 1];
	struct answer *a = ctx;

	netlink_attrs(msg, attrs, XECHO_A_MAX);
	a->verdict = netlink_uint(attrs[XECHO_A_VERDICT]);
	a->loaded = attrs[XECHO_A_LOADED];
	a->cannot_carry = attrs[XECHO_A_CANNOT_CARRY];
	a->has_sight = attrs[XECHO_A_SIGHT];
	a->sight = netlink_uint(attrs[XECHO_A_SIGHT]);
	if (a->sight >= ARRAY_SIZE(sights))
		a->sight = ARRAY_SIZE(sights) - 1;
	if (attrs[XECHO_A_LINE])
		kernel_line(attrs[XECHO_A_LINE], &a->line);
	if (attrs[XECHO_A_SIGHT_LINE])
		kernel_line(attrs[XECHO_A_SIGHT_LINE], &a->sight_line);
	snprintf(a->link, sizeof(a->link), "%s",
		 netlink_string(attrs[XECHO_A_SIGHT_DEV]) ?: "");
	return 0;
}

static void ask(struct netlink *nl, const struct request *req, struct answer *a)
{
	struct nlmsghdr *msg = netlink_begin(nl, XECHO_CMD_CHECK);
	int ret;

	mnl_attr_put_u32(msg, XECHO_A_KIND, req->kind);
	mnl_attr_put_u32(msg, XECHO_A_FAMILY, req->family);
	mnl_attr_put(msg, XECHO_A_SOURCE, req->source.len, req->source.bytes);
	mnl_attr_put_strz(msg, XECHO_A_DEV, req->dev);
	if (req->target_type == XECHO_A_TARGET)
		mnl_attr_put_strz(msg, XECHO_A_TARGET, req->target);
	else if (req->target_type == XECHO_A_TARGET_INDEX)
		mnl_attr_put_u32(msg, XECHO_A_TARGET_INDEX, req->index);
	else if (req->target_type)
		mnl_attr_put(msg, req->target_type, req->address.len,
			     req->address.bytes);
	ret = netlink_request(nl, read_answer, a);
	if (ret == -ENODEV)
		die("there is no link \"%s\"; see \"ip link\"", req->dev);
	kernel_must(nl, ret);
	if (!strcmp(a->link, req->target))
		a->link[0] = '\0';
}

static int exit_code(const struct answer *a)
{
	if (a->verdict != XECHO_VERDICT_ANSWERED || !a->loaded)
		return EXIT_SILENT;
	return a->sight == XECHO_SIGHT_VISIBLE ? 0 : EXIT_NOT_FOUND;
}

static const char *reason(const struct request *req, uint32_t verdict)
{
	switch (verdict) {
	case XECHO_VERDICT_OFF:
		return req->kind == XECHO_KIND_CLNP ?
			       "clnp is off on the link" :
			       "probe is off";
	case XECHO_VERDICT_NOT_ACCEPTED:
		return "the link has accept off";
	case XECHO_VERDICT_NOT_ALLOWED:
		return "no allow line covers it";
	case XECHO_VERDICT_NOT_UNICAST:
		return "the source is not unicast";
	default:
		return verdict_name(verdict);
	}
}

static void print_decider(const struct line *line)
{
	if (!line->has)
		return;
	fputs("  line: ", stdout);
	line_print(stdout, line);
}

static void print_text(const struct request *req, const struct answer *a)
{
	const char *words = sights[a->sight].words;
	struct error missing;

	kernel_missing(&missing, false, 1U << protocol_of(req));
	if (a->cannot_carry)
		printf("no answer: the link cannot carry clnp; %s\n",
		       CLNP_CARRIERS);
	else if (a->verdict != XECHO_VERDICT_ANSWERED)
		printf("no answer: %s\n", reason(req, a->verdict));
	else if (!a->loaded)
		printf("no answer: allowed, but %s\n", missing.text);
	else
		printf("answered\n");
	print_decider(&a->line);
	if (!a->has_sight)
		return;
	fputs("target ", stdout);
	config_write_word(stdout, req->target);
	if (a->sight == XECHO_SIGHT_MISSING &&
	    req->kind == XECHO_KIND_NEIGHBOR &&
	    req->target_type != XECHO_A_TARGET)
		words = "not found: there is no such neighbor";
	printf(": %s\n", words);
	if (a->link[0]) {
		fputs("  link: ", stdout);
		config_write_word(stdout, a->link);
		putchar('\n');
	}
	print_decider(&a->sight_line);
}

static void print_json(const struct request *req, const struct answer *a)
{
	struct json_object *root = output_object(), *target;

	json_add_bool(root, "answered", exit_code(a) != EXIT_SILENT);
	json_add_text(root, "verdict", verdict_name(a->verdict));
	json_add_bool(root, "loaded", a->loaded);
	if (a->cannot_carry)
		json_add_bool(root, "cannot_carry", true);
	if (a->line.has)
		line_json(json_add_object(root, "line"), &a->line);
	if (a->has_sight) {
		target = json_add_object(root, "target");
		json_add_text(target, "name", req->target);
		json_add_bool(target, "found", a->sight == XECHO_SIGHT_VISIBLE);
		json_add_text(target, "sight", sights[a->sight].name);
		json_add_text(target, "link", a->link[0] ? a->link : NULL);
		if (a->sight_line.has)
			line_json(json_add_object(target, "line"),
				  &a->sight_line);
	}
	json_add_int(root, "exit_code", exit_code(a));
	json_print(stdout, root);
}

int cmd_check(struct ctl *ctl, struct words *w)
{
	struct request req = {};
	struct answer answer = {};
	struct devices devices;

	if (parse_request(w, &req))
		usage_error("%s", w->err->text);
	end_of_command(w);
	kernel_open(&ctl->nl, 1U << protocol_of(&req));
	if (devices_read(&devices))
		die("cannot read the links: %m");
	find_receiver(&req, &devices);
	if (req.target[0])
		req.target_type = classify_target(&req, &devices);
	devices_free(&devices);
	ask(&ctl->nl, &req, &answer);
	if (ctl->json)
		print_json(&req, &answer);
	else
		print_text(&req, &answer);
	return exit_code(&answer);
}
