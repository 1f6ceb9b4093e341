# SPDX-License-Identifier: GPL-2.0
"""What other programs are built against: the netlink headers and specs, and the JSON schema."""

import json
import re

from compat.frozen import leaves, still_offered
from lib import ROOT, case, cases, genl, main, run, tmpdir
from lib.clientcheck import SCHEMA

FAMILIES = "xecho", "xecho_clnp"


@cases(*FAMILIES)
def header(family):
    compiler = ["cc", "-I", ROOT / "uapi", "-include", f"linux/{family}.h", "-xc", "-"]
    text = run([*compiler, "-E", "-dD", "-P"], input="").stdout
    names = set(re.findall(r"\b_*XECHO_\w+", text))
    # An enum's __X_MAX and X_MAX count its members, so they grow with each addition.
    counts = {name for name in names if f"__{name}" in names}
    prints = "".join(f'printf(_Generic({name}, char *: "%s = %s\\n", default: "%s = %d\\n"),'
                     f'"{name}", {name});' for name in names - counts if name[0] != "_")
    program = tmpdir() / "values"
    run([*compiler, "-include", "stdio.h", "-o", program], input=f"int main(void) {{ {prints} }}")
    still_offered(f"{family}.h.txt", [*run([program]).stdout.splitlines(), *counts,
                                      *re.findall(r"\benum xecho_\w+", text)])


def spec_facts(spec):
    document = spec.document
    yield f"family {document['name']} version {document.get('version', 1)}"
    for group in document.get("mcast-groups", {}).get("list", []):
        yield f"group {group['name']}"
    for definition in document["definitions"]:
        if definition["type"] == "const":
            yield f"const {definition['name']} = {definition['value']}"
    for enum, entries in spec.enums.items():
        for name, value in entries.items():
            yield f"enum {enum} {name} = {value}"
    for set_name, attributes in spec.sets.items():
        for name, attribute in attributes.items():
            form = [f"{key} {attribute[key]}" for key in
                    ("type", "enum", "nested-attributes", "multi-attr", "byte-order")
                    if key in attribute]
            yield f"attribute {set_name} {name} = {attribute['value']}, {', '.join(form)}"
    for name, operation in spec.operations.items():
        yield f"command {name} = {operation['value']}, flags {operation.get('flags', [])}"
        for form in operation.keys() & {"do", "dump", "event"}:
            yield f"command {name}.{form}"
            for path, attribute in leaves(operation[form], f"{name}.{form}"):
                if path.endswith(".attributes[]"):
                    yield f"command {path.removesuffix('.attributes[]')} has {attribute}"


@cases(*FAMILIES)
def spec(family):
    still_offered(f"{family}.yaml.txt", spec_facts(genl.Spec(family)))


@case
def schema():
    """No short run provokes every value of every enum, but the schema lists them all."""
    still_offered("schema.txt", (
        f"{re.sub(r'(schema|properties|.defs)[.]', '', path)} {value}"
        for path, value in leaves(json.loads(SCHEMA.read_text()), "schema")
        if path.endswith((".enum[]", ".type"))))


main()
