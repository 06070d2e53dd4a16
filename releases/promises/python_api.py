"""The Python package's public names and parameters, and the programs of its manual."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path


def signatures(checkout: Path) -> Iterator[str]:
    """A line for each public name, field and parameter. A later release may only add lines."""
    package = checkout / "crates" / "paintshop-py" / "python" / "paintshop"
    trees = {path.stem: ast.parse(path.read_text()) for path in sorted(package.glob("*.py"))}
    defined = {
        node.name: node
        for tree in trees.values()
        for node in tree.body
        if isinstance(node, ast.ClassDef | ast.FunctionDef)
    }
    for stem, tree in trees.items():
        module = f"paintshop.{stem}".removesuffix(".__init__")
        for node in tree.body:
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                for name in ast.literal_eval(node.value):
                    yield from describe(defined[name], module) if name in defined else []


def describe(node: ast.stmt, owner: str) -> Iterator[str]:
    """The lines of one class, function or field."""
    match node:
        case ast.ClassDef(name=name):
            yield f"{owner}.{name}"
            for member in node.body:
                yield from describe(member, f"{owner}.{name}")
        case ast.AnnAssign(target=ast.Name(id=name)):
            yield f"{owner}.{name}"
        case ast.FunctionDef(name=name, args=arguments) if not re.match("_[^_]", name):
            required = len(arguments.args) - len(arguments.defaults)
            yield f"{owner}.{name} needs {required} arguments"
            defaults = [*[None] * required, *arguments.defaults, *arguments.kw_defaults]
            for parameter, default in zip(
                arguments.args + arguments.kwonlyargs, defaults, strict=True
            ):
                value = f" = {ast.unparse(default)}" if default else ""
                yield f"{owner}.{name} takes {parameter.arg}{value}"
            for place, parameter in enumerate(arguments.args):
                yield f"{owner}.{name} has {parameter.arg} in place {place}"


def manual_examples(checkout: Path) -> str:
    """The Python code of docs/qubo-user/python.md, as one program."""
    page = (checkout / "docs" / "qubo-user" / "python.md").read_text()
    return "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
