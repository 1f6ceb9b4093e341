# SPDX-License-Identifier: GPL-2.0
"""Every netlink spec in uapi/, held against its header and the kernel's schema for specs."""

import gzip
import re

import jsonschema
import yaml

from lib import ROOT, cache, cases, eq, genl, main, run, tmpdir
from vm.archive import DEBIAN_12, Archive

FAMILIES = sorted(path.stem for path in ROOT.glob("uapi/*.yaml"))
assert "xecho" in FAMILIES
DOCS = "linux-doc-6.12"


def names_in_spec(spec):
    """The C names and values that the kernel's generator would make of it."""
    document = spec.document
    family = document["name"]
    names = {f"{family}-family-name": family,
             f"{family}-family-version": document.get("version", 1)}

    def add_list(prefix, entries):
        names.update({prefix + name: entry["value"] for name, entry in entries.items()})
        last = max(entry["value"] for entry in entries.values())
        names.update({f"{prefix}max": last, f"__{prefix}max": last + 1})

    for definition in document.get("definitions", []):
        name = f"{family}-{definition['name']}"
        if definition["type"] == "const":
            names[name] = definition["value"]
        for entry, value in spec.enums.get(definition["name"], {}).items():
            names[f"{name}-{entry}"] = value
    for s in document["attribute-sets"]:
        prefix = f"{family}-a-" if s["name"] == family else f"{family}-a-{s['name']}-"
        add_list(s.get("name-prefix", prefix), spec.sets[s["name"]])
    add_list(f"{family}-cmd-", spec.operations)
    for group in document.get("mcast-groups", {}).get("list", []):
        names[f"{family}-mcgrp-{group['name']}"] = group["name"]
    return {name.upper().replace("-", "_"): str(value) for name, value in names.items()}


def names_in_header(header):
    """Its macros and enumerators, with the values that the compiler gives them."""
    text = re.sub(r"/\*.*?\*/", "", (ROOT / "uapi" / header).read_text(), flags=re.S)
    names = re.findall(r"^#define (\w+)[ \t]+\S", text, re.M)
    for body in re.findall(r"\benum\b[^{;]*\{(.*?)\}", text, re.S):
        names += re.findall(r"(?:^|,)\s*(\w+)", body)
    prints = "".join(f'printf(_Generic({name}, char *: "%s %s\\n", default: "%s %d\\n"),'
                     f'"{name}", {name});' for name in names)
    program = tmpdir() / "names"
    run(["cc", "-I", ROOT / "uapi", "-o", program, "-xc", "-"],
        input=f"#include <{header}>\n#include <stdio.h>\nint main(void) {{ {prints} }}")
    return dict(line.split() for line in run([program]).stdout.splitlines())


@cases(*FAMILIES)
def the_header_has_the_same_names_and_values(family):
    spec = genl.Spec(family)
    header = names_in_header(spec.document["uapi-header"]).items()
    wanted = names_in_spec(spec).items()
    eq(sorted(header - wanted), sorted(wanted - header), "only in the header; only in the spec")


def keep_schemas(dest):
    Archive(DEBIAN_12).unpack([DOCS], dest)
    for path in dest.glob(f"usr/share/doc/{DOCS}/Documentation/netlink/*.yaml.gz"):
        (dest / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
    run(["rm", "-r", dest / "usr"])


@cases(*FAMILIES)
def the_kernels_schema_accepts_it(family):
    document = genl.Spec(family).document
    folder = cache.entry("netlink-schemas-6.12", keep_schemas)
    schema = yaml.load((folder / f"{document['protocol']}.yaml").read_text(), yaml.CSafeLoader)
    # In 6.12 only the schema for legacy families has a word for GENL_UNS_ADMIN_PERM.
    operation = schema["properties"]["operations"]["properties"]["list"]["items"]
    operation["properties"]["flags"]["items"]["enum"].append("uns-admin-perm")
    jsonschema.Draft7Validator(schema).validate(document)


@cases(*FAMILIES)
def every_attribute_is_used_and_every_name_is_defined(family):
    spec = genl.Spec(family)
    used = set()
    for operation in spec.operations.values():
        messages = [*operation.get("do", {}).values(), *operation.get("dump", {}).values(),
                    operation.get("event", {})]
        used |= {(operation["attribute-set"], name)
                 for message in messages for name in message.get("attributes", [])}
    defined = set()
    for set_name, attributes in spec.sets.items():
        for name, attribute in attributes.items():
            assert "enum" not in attribute or attribute["enum"] in spec.enums, name
            if attribute["type"] != "pad":
                defined.add((set_name, name))
            if nested := attribute.get("nested-attributes"):
                used |= {(nested, n) for n, a in spec.sets[nested].items() if a["type"] != "pad"}
    eq(used ^ defined, set())


main()
