// SPDX-License-Identifier: GPL-2.0
#include "isis/export.h"
#include "isis/names.h"
#include "isis/review.h"
#include "lib/config.h"
#include "lib/log.h"

int export_open(struct export *e, struct error *err)
{
	*e = (struct export){};
	return publication_open(&e->publication, err);
}

/* Returns whether the policy has been reviewed anew. */
static bool review(struct export *e, const struct isisd *isisd)
{
	struct policy policy = {};
	warning_array found = {};
	bool read = !policy_read(&e->modules.core, &policy);

	if (read) {
		review_policy(&policy, isisd, &found);
		if (e->policy_faults.count && !found.count &&
		    isisd->instances.count)
			log_info("the policy fits IS-IS now");
		warnings_report(&e->policy_faults, &found);
		e->reviewed = e->modules.generation;
	}
	policy_free(&policy);
	return read;
}

/* Returns whether the warnings about the policy may have changed. */
static bool update_kernel(struct export *e, const struct isisd *isisd,
			  const route_array *routes, bool news)
{
	struct error err;
	int fresh = modules_connect(&e->modules, &err);
	bool failed = fresh < 0;

	if (fresh)
		uninstall_routes(&e->tables);
	failed = failed || install_routes(&e->tables, routes, &err);
	if (!failed && e->kernel_faults.count)
		log_info("the kernel has the routes now");
	warnings_report_one(&e->kernel_faults, failed ? err.text : NULL);
	return fresh >= 0 &&
	       (fresh || news || e->reviewed != e->modules.generation) &&
	       review(e, isisd);
}

static void update_names(struct export *e, const struct isisd *isisd)
{
	char *text = NULL;
	struct error err;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	bool failed;

	if (!out)
		die("out of memory");
	names_print(out, isisd);
	array_for_each(warning, &e->policy_faults) {
		fputs("warning ", out);
		config_write_word(out, *warning);
		fputc('\n', out);
	}
	if (fclose(out))
		die("out of memory");
	failed = publication_update(&e->publication, text, &err);
	warnings_report_one(&e->file_faults, failed ? err.text : NULL);
	free(text);
}

void export_update(struct export *e, const struct isisd *isisd,
		   const route_array *routes, bool news)
{
	/* The routes come first, so that a name works as soon as it is known. */
	if (update_kernel(e, isisd, routes, news) || news ||
	    e->file_faults.count)
		update_names(e, isisd);
}

void export_close(struct export *e)
{
	publication_close(&e->publication);
	uninstall_routes(&e->tables);
	modules_close(&e->modules);
	warnings_free(&e->policy_faults);
	warnings_free(&e->kernel_faults);
	warnings_free(&e->file_faults);
}
