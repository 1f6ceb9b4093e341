// SPDX-License-Identifier: GPL-2.0
/* NDN's elements: a type and a length of one to nine bytes each, and a value. */
#include "icn/wire/ndn.h"

/* A first byte from here up says that 2, 4 or 8 bytes hold the number. */
#define VAR_WIDE 253

static size_t var_size(uint64_t value)
{
	if (value < VAR_WIDE)
		return 1;
	return value <= UINT16_MAX ? 3 : 1 + number_width(value);
}

/* Accepts only the shortest form, so that encoding gives the same bytes. */
static bool take_var(struct span *from, uint64_t *value)
{
	struct span first, rest;

	if (!span_take(from, 1, &first))
		return false;
	*value = first.data[0];
	if (*value < VAR_WIDE)
		return true;
	if (!span_take(from, 2 << (*value - VAR_WIDE), &rest))
		return false;
	*value = span_number(rest);
	return var_size(*value) == 1 + rest.len;
}

ssize_t ndn_length(struct span head)
{
	struct span rest = SPAN(head.data + 1, head.len - 1);
	uint8_t type = head.data[0];
	uint64_t len;

	if (type != NDN_INTEREST && type != NDN_DATA && type != LP_PACKET)
		return -1;
	if (!take_var(&rest, &len))
		return head.len < FRAME_HEADER_MAX ? 0 : -1;
	if (len > FRAME_MAX)
		return -1;
	return head.len - rest.len + len;
}

bool ndn_take(struct span *from, struct tlv *t)
{
	struct span rest = *from;
	uint64_t type, len;

	if (!take_var(&rest, &type) || !type || type > UINT32_MAX ||
	    !take_var(&rest, &len) || !span_take(&rest, len, &t->value))
		return false;
	t->type = type;
	t->whole = span_between(from->data, rest.data);
	*from = rest;
	return true;
}

bool ndn_find(struct span in, uint32_t type, struct tlv *t)
{
	while (ndn_take(&in, t))
		if (t->type == type)
			return true;
	return false;
}

bool ndn_number(struct span value, uint64_t *number)
{
	if (value.len != 1 && value.len != 2 && value.len != 4 &&
	    value.len != 8)
		return false;
	*number = span_number(value);
	return true;
}

uint64_t ndn_find_number(struct span in, uint32_t type, uint64_t absent)
{
	struct tlv t;

	return ndn_find(in, type, &t) ? span_number(t.value) : absent;
}

bool ndn_take_name(struct span *from, struct name *name)
{
	struct tlv t, component;

	if (!ndn_take(from, &t) || t.type != NDN_NAME)
		return false;
	name_clear(name);
	while (ndn_take(&t.value, &component))
		if (!name_add(name, component.type, component.value))
			return false;
	return !t.value.len;
}

static void store_var(uint8_t *to, uint32_t value)
{
	size_t size = var_size(value);

	to[0] = size == 1 ? value : VAR_WIDE + (size > 3);
	store_number(to + 1, value, size - 1);
}

static void put_var(struct writer *w, uint32_t value)
{
	uint8_t *room = put_room(w, var_size(value));

	if (room)
		store_var(room, value);
}

void ndn_put(struct writer *w, uint32_t type, struct span value)
{
	put_var(w, type);
	put_var(w, value.len);
	put_span(w, value);
}

void ndn_put_fixed(struct writer *w, uint32_t type, uint64_t value,
		   size_t width)
{
	put_var(w, type);
	put_var(w, width);
	put_number(w, value, width);
}

void ndn_put_number(struct writer *w, uint32_t type, uint64_t value)
{
	ndn_put_fixed(w, type, value, number_width(value));
}

size_t ndn_open(struct writer *w, uint32_t type)
{
	put_var(w, type);
	put_room(w, 1);
	return w->len;
}

void ndn_close(struct writer *w, size_t opened)
{
	size_t len = w->len - opened, extra = var_size(len) - 1;

	if (!put_room(w, extra))
		return;
	if (extra)
		memmove(w->buf + opened + extra, w->buf + opened, len);
	store_var(w->buf + opened - 1, len);
}

void ndn_put_components(struct writer *w, const struct name *name)
{
	for (unsigned int i = 0; i < name->count; i++)
		ndn_put(w, name_type(name, i), name_value(name, i));
}

void ndn_put_name(struct writer *w, const struct name *name)
{
	size_t opened = ndn_open(w, NDN_NAME);

	ndn_put_components(w, name);
	ndn_close(w, opened);
}
