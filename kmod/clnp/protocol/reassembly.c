// SPDX-License-Identifier: GPL-2.0
/*
 * Data is copied into pages, and a bitmap says which units of 8 octets have
 * come. So no order or overlap of segments costs more than another, a PDU's
 * memory is known from its first segment, and no skb, with its device, is ever
 * held.
 */
#include <linux/sizes.h>

#include "clnp/protocol/reassembly.h"
#include "clnp/send/frame.h"
#include "clnp/send/report.h"
#include "clnp/table/budget.h"
#include "clnp/wire/compose.h"

#define PAGES DIV_ROUND_UP(CLNP_PDU_MAX, PAGE_SIZE)
#define UNITS DIV_ROUND_UP(CLNP_PDU_MAX, CLNP_UNIT)
/*
 * The most memory for reassembly in each domain. This limit also keeps the list
 * short enough to search.
 */
#define BYTES_MAX SZ_1M
#define LIFETIME_UNIT (HZ / 2)
#define TIME_MAX (30 * HZ)
#define GFP_PACKET (GFP_ATOMIC | __GFP_NOWARN)

struct reassembly {
	struct list_head list;
	/* The segment with the lowest offset so far, and where it came from. */
	struct clnp_pdu first;
	int ifindex;
	u8 sender[ETH_ALEN];
	bool to_group;
	__be16 framing;
	u8 quote[CLNP_QUOTE_MAX];

	unsigned long expires;
	unsigned int missing;
	struct page *pages[PAGES];
	DECLARE_BITMAP(have, UNITS);
};

static unsigned int data_len(const struct clnp_pdu *pdu)
{
	return pdu->total - pdu->header_len;
}

static unsigned int cost(const struct clnp_pdu *pdu)
{
	return roundup_pow_of_two(sizeof(struct reassembly)) +
	       PAGE_ALIGN(data_len(pdu));
}

static void take_off_list(struct clnp_domain *domain, struct reassembly *r)
{
	list_del(&r->list);
	WRITE_ONCE(domain->reassembly_bytes,
		   domain->reassembly_bytes - cost(&r->first));
}

static void release(struct clnp_domain *domain, struct reassembly *r)
{
	unsigned int i;

	for (i = 0; i < PAGES; i++)
		if (r->pages[i])
			put_page(r->pages[i]);
	clnp_budget_return(domain->stack, cost(&r->first));
	kfree(r);
}

static void set_first(struct reassembly *r, const struct clnp_context *ctx,
		      const struct sk_buff *skb, const struct clnp_pdu *pdu)
{
	r->first = *pdu;
	r->first.header = memcpy(r->quote, pdu->header, clnp_quote_len(pdu));
	r->ifindex = ctx->link->ifindex;
	memcpy(r->sender, ctx->sender, ETH_ALEN);
	r->to_group = ctx->to_group;
	r->framing = skb->protocol;
}

static struct reassembly *find(struct clnp_domain *domain,
			       const struct clnp_pdu *pdu)
{
	struct reassembly *r;

	/*
	 * The type must match too, so that a segment of a reply, which passes
	 * no policy, cannot become part of a request. A PDU whose time is up
	 * takes no more segments while it waits for the timer.
	 */
	list_for_each_entry_reverse(r, &domain->reassemblies, list)
		if (r->first.id == pdu->id &&
		    time_before(jiffies, r->expires) &&
		    clnp_type(&r->first) == clnp_type(pdu) &&
		    clnp_same_address(clnp_source(&r->first),
				      clnp_source(pdu)) &&
		    clnp_same_address(clnp_destination(&r->first),
				      clnp_destination(pdu)))
			return r;
	return NULL;
}

/*
 * At the limit the oldest reassemblies are dropped, so that abandoned PDUs
 * cannot keep a new one out.
 */
static struct reassembly *begin(const struct clnp_context *ctx,
				const struct sk_buff *skb,
				const struct clnp_pdu *pdu)
{
	struct clnp_domain *domain = ctx->domain;
	struct reassembly *r;

	while (domain->reassembly_bytes + cost(pdu) > BYTES_MAX) {
		r = list_first_entry(&domain->reassemblies, struct reassembly,
				     list);
		take_off_list(domain, r);
		release(domain, r);
		clnp_count(ctx->stack, XECHO_CLNP_STAT_REASSEMBLY_EVICTED);
	}
	if (!clnp_budget_take(ctx->stack, cost(pdu)))
		return NULL;
	r = kzalloc(sizeof(*r), GFP_PACKET);
	if (!r) {
		clnp_budget_return(ctx->stack, cost(pdu));
		return NULL;
	}
	set_first(r, ctx, skb, pdu);
	r->missing = data_len(pdu);
	r->expires = jiffies + TIME_MAX;
	list_add_tail(&r->list, &domain->reassemblies);
	WRITE_ONCE(domain->reassembly_bytes,
		   domain->reassembly_bytes + cost(pdu));
	schedule_delayed_work(&domain->reassembly_timer, LIFETIME_UNIT);
	return r;
}

static bool skb_equals(const struct sk_buff *skb, unsigned int from,
		       const u8 *data, unsigned int len)
{
	unsigned int at, step;
	u8 copy[64];

	for (at = 0; at < len; at += step) {
		const u8 *bytes;

		step = min_t(u32, len - at, sizeof(copy));
		bytes = skb_header_pointer(skb, from + at, step, copy);
		if (!bytes || memcmp(bytes, data + at, step))
			return false;
	}
	return true;
}

/*
 * Stores a segment's data in runs, each within one page and either all new or
 * all received before. Repeated data must equal what is stored.
 */
static enum clnp_reason store(struct reassembly *r, const struct sk_buff *skb,
			      const struct clnp_pdu *pdu)
{
	unsigned int end = pdu->offset + pdu->len - pdu->header_len, at, len;
	unsigned int units = DIV_ROUND_UP(end, CLNP_UNIT);

	for (at = pdu->offset; at < end; at += len) {
		unsigned int from = pdu->header_len + at - pdu->offset;
		struct page **page = &r->pages[at / PAGE_SIZE];
		unsigned int unit = at / CLNP_UNIT, next;
		bool repeated = test_bit(unit, r->have);
		u8 *data;

		next = repeated ? find_next_zero_bit(r->have, units, unit) :
				  find_next_bit(r->have, units, unit);
		len = min_t(u32, min(next * CLNP_UNIT, end) - at,
			    PAGE_SIZE - offset_in_page(at));
		if (!*page)
			*page = alloc_page(GFP_PACKET);
		if (!*page)
			return CLNP_CONGESTION;
		data = page_address(*page) + offset_in_page(at);
		if (repeated) {
			if (!skb_equals(skb, from, data, len))
				return CLNP_INTERFERENCE;
			continue;
		}
		if (skb_copy_bits(skb, from, data, len))
			return CLNP_CONGESTION;
		bitmap_set(r->have, unit, DIV_ROUND_UP(len, CLNP_UNIT));
		r->missing -= len;
	}
	return CLNP_NO_FAULT;
}

static enum clnp_reason add(struct reassembly *r,
			    const struct clnp_context *ctx,
			    const struct sk_buff *skb,
			    const struct clnp_pdu *pdu)
{
	unsigned long expires = jiffies +
				pdu->header[CLNP_LIFETIME] * LIFETIME_UNIT;

	if (pdu->total != r->first.total ||
	    pdu->header_len != r->first.header_len)
		return CLNP_INTERFERENCE;
	if (pdu->offset < r->first.offset)
		set_first(r, ctx, skb, pdu);
	if (time_before(expires, r->expires))
		r->expires = expires;
	return store(r, skb, pdu);
}

/*
 * Builds the whole PDU. Its header is that of the first segment, so it keeps
 * what routers changed there, such as the lifetime.
 */
static struct sk_buff *finish(const struct clnp_context *ctx,
			      struct reassembly *r)
{
	unsigned int left = data_len(&r->first), i;
	struct sk_buff *skb;

	BUILD_BUG_ON(PAGES > MAX_SKB_FRAGS);
	/*
	 * Leave room for a reply's header in front, and for pulling CLNP_PULL
	 * octets into the linear part.
	 */
	skb = clnp_frame_alloc(ctx->stack, ctx->link->dev,
			       CLNP_HEADER_MAX + CLNP_PULL);
	if (!skb)
		return NULL;
	skb->protocol = r->framing;
	skb_reserve(skb, CLNP_HEADER_MAX);
	skb_put_data(skb, r->quote, r->first.header_len);
	clnp_set_segment(skb->data, 0, left, false);
	for (i = 0; left; i++) {
		unsigned int len = min_t(u32, left, PAGE_SIZE);

		skb_add_rx_frag(skb, i, r->pages[i], 0, len, PAGE_SIZE);
		r->pages[i] = NULL;
		left -= len;
	}
	clnp_count(ctx->stack, XECHO_CLNP_STAT_REASSEMBLED);
	return skb;
}

struct sk_buff *clnp_reassemble(const struct clnp_context *ctx,
				struct sk_buff *skb, const struct clnp_pdu *pdu)
{
	struct clnp_domain *domain = ctx->domain;
	struct reassembly *r, *ended = NULL;
	struct sk_buff *whole = NULL;
	enum clnp_reason reason;

	spin_lock(&domain->reassembly_lock);
	r = find(domain, pdu) ?: begin(ctx, skb, pdu);
	reason = r ? add(r, ctx, skb, pdu) : CLNP_CONGESTION;
	if (r && (reason || !r->missing)) {
		take_off_list(domain, r);
		ended = r;
	}
	spin_unlock(&domain->reassembly_lock);

	if (ended && !reason)
		whole = finish(ctx, ended);
	if (ended)
		release(domain, ended);
	if (reason == CLNP_CONGESTION)
		clnp_count(ctx->stack, XECHO_CLNP_STAT_NO_MEMORY);
	if (reason)
		clnp_discard(ctx, skb, pdu, clnp_fault(reason));
	else
		consume_skb(skb);
	return whole;
}

static void report_expiry(struct clnp_domain *domain,
			  const struct reassembly *r)
{
	struct clnp_port *port = xa_load(&domain->stack->ports, r->ifindex);
	struct clnp_context ctx;

	clnp_count(domain->stack, XECHO_CLNP_STAT_REASSEMBLY_EXPIRED);
	if (!port || port->domain != domain || !clnp_context_init(&ctx, port))
		return;
	memcpy(ctx.sender, r->sender, ETH_ALEN);
	ctx.to_group = r->to_group;
	clnp_report(&ctx, &r->first, clnp_fault(CLNP_REASSEMBLY_EXPIRED));
}

static void expire(struct work_struct *work)
{
	struct clnp_domain *domain = container_of(work, struct clnp_domain,
						  reassembly_timer.work);
	struct reassembly *r, *next;
	LIST_HEAD(expired);

	clnp_packet_begin();
	spin_lock(&domain->reassembly_lock);
	list_for_each_entry_safe(r, next, &domain->reassemblies, list) {
		if (time_before(jiffies, r->expires))
			continue;
		take_off_list(domain, r);
		list_add_tail(&r->list, &expired);
	}
	if (!list_empty(&domain->reassemblies))
		schedule_delayed_work(&domain->reassembly_timer, LIFETIME_UNIT);
	spin_unlock(&domain->reassembly_lock);

	list_for_each_entry_safe(r, next, &expired, list) {
		report_expiry(domain, r);
		release(domain, r);
	}
	clnp_packet_end();
}

void clnp_reassembly_init(struct clnp_domain *domain)
{
	spin_lock_init(&domain->reassembly_lock);
	INIT_LIST_HEAD(&domain->reassemblies);
	INIT_DELAYED_WORK(&domain->reassembly_timer, expire);
}

void clnp_reassembly_stop(struct clnp_domain *domain)
{
	struct reassembly *r, *next;

	cancel_delayed_work_sync(&domain->reassembly_timer);
	list_for_each_entry_safe(r, next, &domain->reassemblies, list)
		release(domain, r);
}
