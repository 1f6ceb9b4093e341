// SPDX-License-Identifier: GPL-2.0
/* Takes the place of loader.c where clang or a BPF library is missing. */
#include "xechoctl/xdp/loader.h"

static _Noreturn void absent(void)
{
	die("this xechoctl was built without XDP; install clang and the development files of libbpf and libxdp, and build it again");
}

void loader_init(void)
{
	absent();
}

int loader_inspect(UNUSED int ifindex, UNUSED struct attachment *found,
		   UNUSED struct error *err)
{
	absent();
}

int loader_attach(UNUSED int ifindex, UNUSED const struct attachment *before,
		  UNUSED struct error *err)
{
	absent();
}

int loader_detach(UNUSED int ifindex, UNUSED struct error *err)
{
	absent();
}
