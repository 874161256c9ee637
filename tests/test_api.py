"""What is public stays as it is. To add to it, run this file, which rewrites public_api.txt."""

import argparse
import ast
import inspect
from pathlib import Path

import pycycles
from pycycles._cli import build_parser

PINNED = Path(__file__).with_name("public_api.txt")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))


def describe(name, value):
    if inspect.ismodule(value):
        for member in value.__all__:
            if getattr(getattr(value, member), "__module__", "pycycles").startswith("pycycles"):
                yield from describe(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        fields = inspect.get_annotations(value)
        for member in sorted({*dir(value), *fields}):
            if not member.startswith("_"):
                yield from describe(f"{name}.{member}", getattr(value, member, None))
    else:
        yield name + (signature(value) if callable(value) else "")


def flags():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions[1:]:
            choices = f" {{{','.join(action.choices)}}}" if action.choices else ""
            spellings = " ".join(action.option_strings) or action.metavar
            yield f"$ {name} {spellings}{choices} = {action.default!r}"


def public_api():
    graph = "pycycles.Graph" + signature(pycycles.Graph)
    return [graph, *describe("pycycles", pycycles), *flags()]


def test_signatures_and_flags_are_as_pinned():
    assert public_api() == PINNED.read_text("utf-8").splitlines()


def test_imports_run_one_way():
    """Nothing below the command line imports it, and only it imports pycycles.mpi."""
    root = Path(pycycles.__file__).parent
    for path in root.rglob("*.py"):
        top = path.relative_to(root).parts[0]
        if top not in ("_cli", "__init__.py", "__main__.py"):
            nodes = [
                n for n in ast.walk(ast.parse(path.read_bytes())) if isinstance(n, ast.ImportFrom)
            ]
            modules = [n.module or alias.name for n in nodes if n.level for alias in n.names]
            assert not {module.partition(".")[0] for module in modules} & {"_cli", "mpi"}, path


if __name__ == "__main__":
    PINNED.write_text("\n".join(public_api()) + "\n", "utf-8")
