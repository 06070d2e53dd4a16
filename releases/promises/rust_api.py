"""Writes a Rust program that uses every item in a release's documentation.

Each function is called with the released types, each field is read, each type is held to its
traits, and whatever a user could build, match or implement in full is built, matched or
implemented. The examples at the top of each crate become tests.
"""

import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from .rust_types import Json, Printer

# Compiler traits that stable Rust cannot name, and traits that only our own macros use.
UNNAMED_TRAITS = re.compile(r"Structural|Freeze|Unpin|UnwindSafe|TrivialClone|^strum::")


def program(checkout: Path, target: Path, packages: list[str]) -> str:
    """One module for each package."""
    # rustdoc's JSON is not stable yet, so the stable toolchain must be told to allow it.
    unstable = {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": "-Zunstable-options --output-format json"}
    chosen = [f"--package={package}" for package in packages]
    command = ["cargo", "doc", "--lib", "--no-deps", "--locked", *chosen]
    subprocess.run(command, cwd=checkout, env=os.environ | unstable, check=True)
    lines = []
    for name in (package.replace("-", "_") for package in packages):
        crate = Crate(json.loads((target / "doc" / f"{name}.json").read_text()))
        root = crate.item(crate.root)
        uses = [*crate.module(root, name), *examples(root["docs"])]
        lines += [f"mod uses_{name} {{", *(f"    {line}" for line in uses), "}"]
    return "\n".join(lines) + "\n"


def examples(docs: str) -> Iterator[str]:
    """Each example of a doc comment as a test."""
    for number, code in enumerate(re.findall(r"^```\n(.*?)^```", docs, re.DOTALL | re.MULTILINE)):
        body = [line.removeprefix("# ") for line in code.splitlines() if line]
        is_fallible = body[-1].startswith("Ok")
        yield "#[test]"
        yield f"fn example_{number}_holds() {{"
        yield from ["    (|| {"] * is_fallible
        yield from (f"        {line}" for line in body)
        yield from ["    })().unwrap();"] * is_fallible
        yield "}"


class Crate:
    """One crate's rustdoc JSON."""

    def __init__(self, docs: Json) -> None:
        self.index, self.root, self.print = docs["index"], docs["root"], Printer(docs["paths"])

    def item(self, identifier: int) -> Json:
        """An item of this crate."""
        item: Json = self.index[str(identifier)]
        return item

    def module(self, module: Json, path: str) -> Iterator[str]:
        """The uses of all that a module exports."""
        for item in map(self.item, module["inner"]["module"]["items"]):
            if export := item["inner"].get("use"):
                own = f"{path}::{export['name']}"
                if str(export["id"]) not in self.index:
                    # Its own crate's module checks it in full.
                    yield f"const _: () = {{ use {own}; }};"
                    continue
                item = self.item(export["id"])
            else:
                own = f"{path}::{item['name']}"
            ((kind, inner),) = item["inner"].items()
            match kind:
                case "module":
                    yield from self.module(item, own)
                case "function":
                    yield self.call(own, inner, [])
                case "struct" | "enum":
                    yield from self.data_type(own, item, inner)
                case "trait":
                    yield self.implementation(own, inner)
                case "type_alias":
                    names = self.print.parameters(inner["generics"])
                    alias, target = own + angled(names), self.print.type(inner["type"])
                    yield check(names, f"it: {alias}", f"let _: {target} = it;")
                case _:
                    raise NotImplementedError(f"{own}, an item of the kind {kind}")

    def call(self, path: str, function: Json, outer: list[str]) -> str:
        """Calls a function with arguments of its types, and uses the result as its type."""
        signature = function["sig"]
        inputs = [f"a{n}: {self.print.type(each[1])}" for n, each in enumerate(signature["inputs"])]
        call = f"{path}({', '.join(f'a{n}' for n in range(len(inputs)))})"
        result = self.print.type(signature["output"]) if signature["output"] else "()"
        parameters = outer + self.print.parameters(function["generics"])
        if result.startswith("impl "):
            if "'_" in result and re.match("a0: &[^']", inputs[0]):
                # A method borrows from `self`, which a free function must spell out.
                inputs[0], result = inputs[0].replace("&", "&'s ", 1), result.replace("'_", "'s")
                parameters = [*parameters, "'s"]
            return check(parameters, ", ".join(inputs), call, f" -> {result}")
        return check(parameters, ", ".join(inputs), f"let _: {result} = {call};")

    def data_type(self, path: str, item: Json, inner: Json) -> Iterator[str]:
        """Uses the fields or variants, the methods and the traits of a struct or an enum."""
        parameters = self.print.parameters(inner["generics"])
        own = path + angled([parameter.split(":")[0] for parameter in parameters])
        self.print.own_type = own
        if "variants" in inner:
            variants = map(self.item, inner["variants"])
            arms = [self.arm(f"{path}::{v['name']}", v, v["inner"]["variant"]) for v in variants]
            arms += ["_ => {}"] * ("non_exhaustive" in item["attrs"])
        else:
            arms = [self.arm(path, item, inner)]
        yield check(parameters, f"it: {own}", f"match it {{ {' '.join(arms)} }}")
        for block in (self.item(each)["inner"]["impl"] for each in inner["impls"]):
            if not block["blanket_impl"] and not block["is_negative"]:
                yield from self.impl_block(path, block)

    def arm(self, path: str, item: Json, inner: Json) -> str:
        """A match arm that gives each field its type. It names all fields, if a user may."""
        tagged: Json = inner["kind"] if isinstance(inner["kind"], dict) else {"unit": {}}
        ((kind, shape),) = tagged.items()
        listed = shape if kind == "tuple" else shape.get("fields", [])
        fields = [self.item(field) for field in listed if field is not None]
        is_open = (
            "non_exhaustive" in item["attrs"]
            or None in listed
            or (kind != "tuple" and shape.get("has_stripped_fields", False))
        )
        names = [f"{field['name']}: f{n}" for n, field in enumerate(fields)] + [".."] * is_open
        types = [self.print.type(field["inner"]["struct_field"]) for field in fields]
        body = " ".join(f"let _: {type_} = f{n};" for n, type_ in enumerate(types))
        return f"{path} {{ {', '.join(names)} }} => {{ {body} }}"

    def impl_block(self, path: str, block: Json) -> Iterator[str]:
        """Holds a type to a trait, or uses each of its own methods and constants."""
        if block["trait"] and UNNAMED_TRAITS.search(self.print.path(block["trait"])):
            return
        own = self.print.own_type = self.print.type(block["for"])
        if block["trait"]:
            # A trait that depends on a type parameter is checked with an integer in its place.
            bound = self.print.path(block["trait"])
            parameters = [p["name"] for p in block["generics"]["params"] if "lifetime" in p["kind"]]
            holds = f"fn has{angled([*parameters, f'X: {bound}'])}() {{}} has::<{own}>();"
            yield check(parameters, "", re.sub(r"\bT\b", "i64", holds))
            return
        parameters = self.print.parameters(block["generics"])
        for member in map(self.item, block["items"]):
            name = f"<{own}>::{member['name']}"
            if function := member["inner"].get("function"):
                yield self.call(name, function, parameters)
            else:
                type_ = self.print.type(member["inner"]["assoc_const"]["type"])
                yield f"const _: {type_} = {path}::{member['name']};"

    def implementation(self, path: str, trait: Json) -> str:
        """Implements a trait with just the methods that it requires."""
        self.print.own_type = "Self"
        methods = []
        for member in map(self.item, trait["items"]):
            if not (function := member["inner"]["function"])["has_body"]:
                signature = function["sig"]
                inputs = ", ".join(f"{n}: {self.print.type(t)}" for n, t in signature["inputs"])
                result = self.print.type(signature["output"]) if signature["output"] else "()"
                methods.append(f"fn {member['name']}({inputs}) -> {result} {{ loop {{}} }}")
        return f"const _: () = {{ struct Own; impl {path} for Own {{ {' '.join(methods)} }} }};"


def angled(parameters: list[str]) -> str:
    """Parameters in angle brackets, lifetimes first."""
    ordered = sorted(parameters, key=lambda parameter: not parameter.startswith("'"))
    return f"<{', '.join(ordered)}>" if ordered else ""


def check(parameters: list[str], inputs: str, body: str, result: str = "") -> str:
    """A function that is only compiled."""
    return f"const _: () = {{ fn f{angled(parameters)}({inputs}){result} {{ {body} }} }};"
