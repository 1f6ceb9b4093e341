# SPDX-License-Identifier: GPL-2.0
"""No two files of the product depend on each other, as docs/architecture.md says."""

import graphlib
import re
from itertools import pairwise

from lib import ROOT, cases, fail, main

NOT_CODE = re.compile(r' __ro_after_init|/\*.*?\*/|//[^\n]*|'
                      r'"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])\'', re.S)
# A function or variable that other files can link to.
PUBLIC = re.compile(r"^(?!static|typedef|extern)(?<!\*\n)(?:\w[\w ]*[ *])?(\w+)"
                    r"(?:\([^;{]*\)\n\{|(?:\[[^\]]*\])? =)", re.M)
FOLDERS = sorted(str(path.relative_to(ROOT)) for top in ("kmod", "tools")
                 for path in (ROOT / top).iterdir() if path.is_dir())


def dependencies(folder):
    """For each source file, the files whose functions or variables it uses, and which."""
    code = {path: NOT_CODE.sub("", path.read_text()) for path in (ROOT / folder).glob("**/*.c")}
    public = {path: set(PUBLIC.findall(text)) - {"main"} for path, text in code.items()}
    assert any(public.values())
    graph = {}
    for path, text in code.items():
        own = public[path] | set(re.findall(r"^static [^(=;]*?(\w+)(?:\(|\[| =|;)", text, re.M))
        used = set(re.findall(r"(?<![.>\w])(?<!struct )\w+", text)) - own
        graph[path] = {other: used & names for other, names in public.items() if used & names}
    return graph


@cases(*FOLDERS)
def there_is_no_cycle(folder):
    graph = dependencies(folder)
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        fail("\n".join(f"{user.name} uses {min(graph[user][used])} of {used.name}"
                       for used, user in pairwise(error.args[1])))


main()
