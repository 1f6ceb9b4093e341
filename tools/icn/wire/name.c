// SPDX-License-Identifier: GPL-2.0
#include "icn/wire/name.h"

bool name_add(struct name *name, uint32_t type, struct span value)
{
	size_t start = name->offset[name->count];
	size_t end = start + COMPONENT_HEADER + value.len;

	if (!type || type > UINT16_MAX || name->count == NAME_COMPONENTS_MAX ||
	    end > NAME_BYTES_MAX)
		return false;
	store_number(name->bytes + start, type << 16 | value.len,
		     COMPONENT_HEADER);
	if (value.len)
		memcpy(name->bytes + start + COMPONENT_HEADER, value.data,
		       value.len);
	name->offset[++name->count] = end;
	return true;
}

bool name_add_text(struct name *name, const char *text)
{
	return name_add(name, COMPONENT_GENERIC, span_of(text));
}

bool name_add_number(struct name *name, uint32_t type, uint64_t number)
{
	uint8_t buf[sizeof(number)];

	store_number(buf, number, number_width(number));
	return name_add(name, type, SPAN(buf, number_width(number)));
}

bool name_add_range(struct name *name, const struct name *from,
		    unsigned int first, unsigned int end)
{
	for (unsigned int i = first; i < end; i++)
		if (!name_add(name, name_type(from, i), name_value(from, i)))
			return false;
	return true;
}

bool name_prepend(struct name *name, const struct name *from,
		  unsigned int count)
{
	struct name joined;

	name_clear(&joined);
	if (!name_add_range(&joined, from, 0, count) ||
	    !name_add_range(&joined, name, 0, name->count))
		return false;
	*name = joined;
	return true;
}

void name_strip(struct name *name, unsigned int count)
{
	struct span rest = name_range(name, count, name->count);
	uint16_t cut = name->offset[count];

	memmove(name->bytes, rest.data, rest.len);
	name->count -= count;
	for (unsigned int i = 0; i <= name->count; i++)
		name->offset[i] = name->offset[i + count] - cut;
}

void name_from_bytes(struct name *name, struct span bytes)
{
	struct span type, len, value;

	name_clear(name);
	while (span_take(&bytes, 2, &type) && span_take(&bytes, 2, &len) &&
	       span_take(&bytes, span_number(len), &value))
		name_add(name, span_number(type), value);
}
