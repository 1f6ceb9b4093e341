/* SPDX-License-Identifier: GPL-2.0 */
/* Putting a file's bytes into a program. */
#ifndef XECHO_LIB_EMBED_H
#define XECHO_LIB_EMBED_H

/* Defines the array @name, which ends at @name##_end, with the file at @path. */
#define EMBED_FILE(name, path)                                                 \
	__asm__(".pushsection .rodata\n.balign 8\n" #name ":\n.incbin \"" path \
		"\"\n" #name "_end:\n.popsection");                            \
	extern const char(name)[], name##_end[]

#endif
