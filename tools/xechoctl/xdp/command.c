// SPDX-License-Identifier: GPL-2.0
/* "xechoctl xdp": attach, detach and show. */
#include <unistd.h>
#include "lib/config.h"
#include "lib/json.h"
#include "lib/options.h"
#include "xechoctl/xdp/loader.h"
#include "xechoctl/xdp/module.h"
#include "xechoctl/xdp/offload.h"
#include "xechoctl/devices.h"
#include "xechoctl/xechoctl.h"

#define DRAIN_MICROSECONDS 200000

struct run {
	struct ctl *ctl;
	struct devices devices;
	/* With -j, the object to print and its array of links; otherwise NULL. */
	struct json_object *root, *links;
	/* How many links have been dealt with successfully. */
	unsigned int done;
	bool failed;
};

/* Deals with one link. Returns 0, or -1 with the cause in @err. */
typedef int action_fn(struct run *run, const struct device *device,
		      struct error *err);

static const char *mode_name(const struct attachment *found)
{
	return found->native ? "native" : "generic";
}

/* Writes "LINK: @text", unless JSON is wanted. */
static void say(const struct run *run, const struct device *device,
		const char *text)
{
	if (run->ctl->json)
		return;
	config_write_word(stdout, device->name);
	printf(": %s\n", text);
}

static struct json_object *add_link(const struct run *run,
				    const struct device *device)
{
	struct json_object *obj = json_add_object(run->links, NULL);

	json_add_uint(obj, "ifindex", device->ifindex);
	json_add_text(obj, "name", device->name);
	return obj;
}

static struct json_object *add_attachment(const struct run *run,
					  const struct device *device,
					  const struct attachment *found,
					  const struct obstacle *obstacle)
{
	struct json_object *obj = add_link(run, device), *others;

	json_add_text(obj, "mode", mode_name(found));
	json_add_bool(obj, "shareable", found->shareable);
	others = json_add_array(obj, "other_programs");
	for (unsigned int i = 0; i < found->other_count; i++)
		json_add_text(others, NULL, found->others[i]);
	json_add_text(obj, "obstacle", obstacle ? obstacle->name : "none");
	return obj;
}

static void warn_of(const struct device *device,
		    const struct obstacle *obstacle)
{
	if (obstacle)
		complain("warning: the stack answers on %s for now, because %s",
			 device->name, obstacle->advice);
}

static bool strips_tags(const struct obstacle *obstacle)
{
	return obstacle && obstacle->id == XECHO_XDP_OBSTACLE_VLAN_OFFLOAD;
}

/*
 * Most cards strip VLAN tags unless told not to. If this one does, switches
 * that off and updates @obstacle. Returns whether it was switched off.
 */
static bool reveal_vlan_tags(const struct run *run, const struct device *device,
			     const struct obstacle **obstacle)
{
	if (!strips_tags(*obstacle))
		return false;
	if (offload_keep_vlan_tags(device->name))
		complain("warning: cannot change the offloads of %s: %m",
			 device->name);
	*obstacle = module_obstacle(&run->ctl->nl, device->ifindex);
	if (strips_tags(*obstacle))
		return false;
	say(run, device,
	    "switched rx-vlan-offload off, so that XDP sees VLAN tags");
	/* Frames that have lost their tags may still wait in the card's queues. */
	usleep(DRAIN_MICROSECONDS);
	return true;
}

static int attach(struct run *run, const struct device *device,
		  struct error *err)
{
	const struct obstacle *obstacle;
	int ifindex = (int)device->ifindex;
	struct attachment found;
	bool was_attached, revealed;
	char text[64];

	obstacle = module_obstacle(&run->ctl->nl, device->ifindex);
	if (obstacle && obstacle->permanent)
		return error_set(err, "%s", obstacle->advice);
	if (loader_inspect(ifindex, &found, err))
		return -1;
	if (!found.ours && found.other_count && !found.shareable)
		return error_set(
			err,
			"the XDP program \"%s\" has the link to itself; load that with xdp-loader, so that both can run",
			found.others[0]);
	/* The program must not run while frames without their tags drain. */
	was_attached = found.ours && !strips_tags(obstacle);
	if (found.ours && !was_attached && loader_detach(ifindex, err))
		return -1;
	revealed = reveal_vlan_tags(run, device, &obstacle);
	if (!was_attached && (loader_attach(ifindex, &found, err) ||
			      loader_inspect(ifindex, &found, err)))
		return -1;

	snprintf(text, sizeof(text), "%sattached in %s mode",
		 was_attached ? "already " : "", mode_name(&found));
	say(run, device, text);
	if (!found.native)
		say(run, device,
		    "generic mode is slower, and slows the link's other traffic too");
	if (!found.shareable)
		say(run, device,
		    "no other XDP program can join, since libxdp could not use /sys/fs/bpf");
	warn_of(device, obstacle);
	json_add_bool(add_attachment(run, device, &found, obstacle),
		      "vlan_offload_switched_off", revealed);
	run->done++;
	return 0;
}

static int detach(struct run *run, const struct device *device,
		  struct error *err)
{
	int ifindex = (int)device->ifindex;
	struct attachment found;

	if (loader_inspect(ifindex, &found, err) ||
	    (found.ours && loader_detach(ifindex, err)))
		return -1;
	say(run, device, found.ours ? "detached" : "was not attached");
	json_add_bool(add_link(run, device), "was_attached", found.ours);
	return 0;
}

static void print_row(const struct device *device,
		      const struct attachment *found,
		      const struct obstacle *obstacle)
{
	output_column(device->name, 15);
	printf("%-8s %-18s", mode_name(found),
	       obstacle ? obstacle->name : "none");
	for (unsigned int i = 0; i < found->other_count; i++) {
		putchar(' ');
		config_write_word(stdout, found->others[i]);
	}
	puts(found->other_count ? "" : " -");
}

static int show(struct run *run, const struct device *device, struct error *err)
{
	const struct obstacle *obstacle;
	struct attachment found;

	if (!device->has_xdp)
		return 0;
	if (loader_inspect((int)device->ifindex, &found, err))
		return -1;
	if (!found.ours)
		return 0;
	/*
	 * An attached program keeps xecho_xdp loaded. With none attached the
	 * module may be absent, so open it only at the first attachment.
	 */
	if (!run->done++) {
		module_open(&run->ctl->nl);
		if (!run->ctl->json)
			printf("%-15s %-8s %-18s %s\n", "link", "mode",
			       "obstacle", "other programs");
	}
	obstacle = module_obstacle(&run->ctl->nl, device->ifindex);
	add_attachment(run, device, &found, obstacle);
	if (!run->ctl->json) {
		print_row(device, &found, obstacle);
		warn_of(device, obstacle);
	}
	return 0;
}

/* One link's failure does not keep the others from their turn. */
static void act(struct run *run, action_fn *action, const char *verb,
		const struct device *device)
{
	struct error err;

	if (action(run, device, &err)) {
		complain("cannot %s %s: %s", verb, device->name, err.text);
		run->failed = true;
	}
}

static void begin(struct run *run, struct ctl *ctl)
{
	*run = (struct run){ .ctl = ctl };
	loader_init();
	if (devices_read(&run->devices))
		die("cannot list the links: %m");
}

static void begin_output(struct run *run)
{
	run->root = run->ctl->json ? output_object() : NULL;
	run->links = json_add_array(run->root, "links");
}

static int finish(struct run *run)
{
	if (run->root)
		json_print(stdout, run->root);
	devices_free(&run->devices);
	return run->failed ? EXIT_LOCAL : 0;
}

static const struct device *take_link(struct run *run, struct words *w)
{
	const struct device *device;
	const char *name;

	if (words_string(w, "a link", &name))
		usage_error("%s", w->err->text);
	device = devices_find(&run->devices, name);
	if (!device)
		die("there is no link \"%s\"", name);
	return device;
}

/* Dies of a wrong name, so that nothing is changed unless all are right. */
static void check_links(struct run *run, struct words w)
{
	do
		take_link(run, &w);
	while (words_peek(&w));
}

static int cmd_attach(struct ctl *ctl, struct words *w)
{
	struct run run;

	begin(&run, ctl);
	check_links(&run, *w);
	module_open(&ctl->nl);
	begin_output(&run);
	while (words_peek(w))
		act(&run, attach, "attach to", take_link(&run, w));
	if (run.done && !ctl->json)
		puts("Requests that XDP answers pass no firewall and no tc filter,\n"
		     "and PROBE is answered to the sender's MAC address.");
	return finish(&run);
}

static int cmd_detach(struct ctl *ctl, struct words *w)
{
	struct run run;

	begin(&run, ctl);
	check_links(&run, *w);
	begin_output(&run);
	while (words_peek(w))
		act(&run, detach, "detach from", take_link(&run, w));
	return finish(&run);
}

static int cmd_show_attached(struct ctl *ctl, struct words *w)
{
	struct run run;

	end_of_command(w);
	begin(&run, ctl);
	begin_output(&run);
	for (size_t i = 0; i < run.devices.count; i++)
		act(&run, show, "inspect", &run.devices.all[i]);
	if (!run.done && !run.failed && !ctl->json)
		puts("xecho's XDP program is attached to no link.");
	return finish(&run);
}

int cmd_xdp(struct ctl *ctl, struct words *w)
{
	if (words_accept(w, "attach"))
		return cmd_attach(ctl, w);
	if (words_accept(w, "detach"))
		return cmd_detach(ctl, w);
	if (words_accept(w, "show") || !words_peek(w))
		return cmd_show_attached(ctl, w);
	words_expected(w, "attach, detach or show");
	usage_error("%s", w->err->text);
}
