// SPDX-License-Identifier: GPL-2.0
/* The part of config.h that opens and reads files; config.c parses them. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "lib/config.h"

/* Stops one byte past the limit, which config_parse() then refuses. */
static int read_all(int fd, struct config_file *file)
{
	size_t room = 0;

	while (file->len <= CONFIG_FILE_MAX) {
		ssize_t got;

		if (file->len == room) {
			size_t size = 2 * room ?: 16384;
			char *data;

			if (size > CONFIG_FILE_MAX)
				size = CONFIG_FILE_MAX + 1;
			data = realloc(file->data, size);
			if (!data)
				return -1;
			file->data = data;
			room = size;
		}
		got = read(fd, file->data + file->len, room - file->len);
		if (!got)
			break;
		if (got > 0)
			file->len += got;
		else if (errno != EINTR)
			return -1;
	}
	return 0;
}

int config_read_file(const char *path, struct config_file *file,
		     struct error *err)
{
	bool is_stdin = !strcmp(path, "-");
	int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	int ret = 0;

	*file = (struct config_file){ .name = is_stdin ? "stdin" : path };
	if (fd < 0 || read_all(fd, file))
		ret = error_set(err, "cannot read %s: %m", file->name);
	if (fd >= 0 && !is_stdin)
		close(fd);
	return ret;
}

int config_read(const char *path, words_fn fn, void *ctx, struct error *err)
{
	struct config_file file;
	int ret = config_read_file(path, &file, err) ?:
			  config_parse(file.name, file.data, file.len, fn, ctx,
				       err);

	free(file.data);
	return ret;
}

struct secret {
	char *text;
	size_t size;
};

static int secret_line(struct words *w, void *ctx)
{
	const char *word = w->word[w->next++];
	struct secret *secret = ctx;

	if (secret->text[0] || w->count > 1 || w->cut)
		return error_set(
			w->err,
			"expected a single word in the file; quote it if it has a space or #");
	if (strlen(word) >= secret->size)
		return error_set(w->err, "the secret is longer than %zu bytes",
				 secret->size - 1);
	strcpy(secret->text, word);
	return 0;
}

int config_read_secret(const char *path, char *secret, size_t size,
		       struct error *err)
{
	secret[0] = '\0';
	if (config_read(path, secret_line, &(struct secret){ secret, size },
			err))
		return -1;
	return secret[0] ? 0 :
			   error_set(err, "%s: the file holds no secret", path);
}
