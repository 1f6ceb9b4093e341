// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <xdp/libxdp.h>
#include "lib/embed.h"
#include "xechoctl/xdp/loader.h"

#define PROGRAM_NAME "xecho"
#define DISPATCHER_NAME "xdp_dispatcher"
/* How libbpf begins a line that comes from the kernel or the driver. */
#define KERNEL_SAYS "Kernel error message: "

EMBED_FILE(bpf_program, BPF_OBJECT);

/*
 * The libraries warn of things that they recover from, so their words are kept
 * and shown only after a failure. The kernel's own explanation says the most.
 */
static struct error last_warning, kernel_message;

static int PRINTF(1, 0) keep_warning(const char *format, va_list args)
{
	char *text = last_warning.text;
	const char *from_kernel;

	vsnprintf(text, sizeof(last_warning.text), format, args);
	text[strcspn(text, "\n")] = '\0';
	from_kernel = strstr(text, KERNEL_SAYS);
	if (from_kernel)
		error_set(&kernel_message, "%s",
			  from_kernel + strlen(KERNEL_SAYS));
	return 0;
}

static int PRINTF(2, 0) on_libbpf(enum libbpf_print_level level,
				  const char *format, va_list args)
{
	return level == LIBBPF_WARN ? keep_warning(format, args) : 0;
}

static int PRINTF(2, 0) on_libxdp(enum libxdp_print_level level,
				  const char *format, va_list args)
{
	return level == LIBXDP_WARN ? keep_warning(format, args) : 0;
}

static void forget_warnings(void)
{
	last_warning.text[0] = kernel_message.text[0] = '\0';
}

/* @code is a negative errno. */
static int failure(struct error *err, long code)
{
	if (kernel_message.text[0])
		return error_set(err, "%s", kernel_message.text);
	if (code == -EPERM)
		return error_set(
			err,
			"XDP programs are closed to this user; run as root");
	/* If unprivileged BPF is on, lack of privilege gives other errors. */
	if (geteuid())
		return error_set(err, "%s; run as root", strerror((int)-code));
	if (last_warning.text[0])
		return error_set(err, "%s (%s)", strerror((int)-code),
				 last_warning.text);
	return error_set(err, "%s", strerror((int)-code));
}

void loader_init(void)
{
	libbpf_set_print(on_libbpf);
	libxdp_set_print(on_libxdp);
}

/* The program after @previous, or the first after NULL. */
static struct xdp_program *next_program(const struct xdp_multiprog *all,
					const struct xdp_program *previous)
{
	if (xdp_multiprog__is_legacy(all))
		return previous ? NULL : xdp_multiprog__main_prog(all);
	return xdp_multiprog__next_prog(previous, all);
}

static bool is_named(const struct xdp_program *program, const char *name)
{
	return !strcmp(xdp_program__name(program) ?: "", name);
}

int loader_inspect(int ifindex, struct attachment *found, struct error *err)
{
	struct xdp_program *program = NULL;
	struct xdp_multiprog *all;
	bool hidden = false;
	long code;

	forget_warnings();
	*found = (struct attachment){};
	all = xdp_multiprog__get_from_ifindex(ifindex);
	code = libxdp_get_error(all);
	if (code)
		return code == -ENOENT ? 0 : failure(err, code);
	found->native = xdp_multiprog__attach_mode(all) == XDP_MODE_NATIVE;
	found->shareable = !xdp_multiprog__is_legacy(all);
	while ((program = next_program(all, program))) {
		hidden |= is_named(program, DISPATCHER_NAME);
		if (is_named(program, PROGRAM_NAME))
			found->ours = true;
		else if (found->other_count < LOADER_PROGRAMS_MAX)
			snprintf(found->others[found->other_count++],
				 LOADER_NAME_SIZE, "%s",
				 xdp_program__name(program) ?: "");
	}
	xdp_multiprog__close(all);
	if (hidden)
		return error_set(
			err,
			"its XDP programs are listed in a /sys/fs/bpf that is out of sight here; use \"xechoctl -n\" in place of \"ip netns exec\"");
	return 0;
}

int loader_attach(int ifindex, const struct attachment *before,
		  struct error *err)
{
	/* Left to itself, the kernel takes native mode if the driver has it. */
	enum xdp_attach_mode mode = XDP_MODE_UNSPEC;
	struct xdp_program *program;
	struct bpf_object *object;
	long code;

	if (before->other_count)
		mode = before->native ? XDP_MODE_NATIVE : XDP_MODE_SKB;

	forget_warnings();
	object = bpf_object__open_mem(bpf_program,
				      bpf_program_end - bpf_program, NULL);
	if (!object)
		return failure(err, -errno);
	program = xdp_program__from_bpf_obj(object, NULL);
	code = libxdp_get_error(program);
	if (!code) {
		/* libxdp does not take this from the section's name. */
		code = xdp_program__set_xdp_frags_support(program, true) ?:
			       xdp_program__attach(program, ifindex, mode, 0);
		xdp_program__close(program);
	}
	bpf_object__close(object);
	return code ? failure(err, code) : 0;
}

int loader_detach(int ifindex, struct error *err)
{
	struct xdp_program *program = NULL;
	struct xdp_multiprog *all;
	long code;

	forget_warnings();
	all = xdp_multiprog__get_from_ifindex(ifindex);
	code = libxdp_get_error(all);
	if (code)
		return failure(err, code);
	do
		program = next_program(all, program);
	while (program && !is_named(program, PROGRAM_NAME));
	if (program)
		code = xdp_program__detach(program, ifindex,
					   xdp_multiprog__attach_mode(all), 0);
	xdp_multiprog__close(all);
	return code ? failure(err, code) : 0;
}
