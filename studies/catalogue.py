"""The studies that there are, read from their files without importing any."""

import ast
from pathlib import Path


def studies() -> dict[str, str]:
    """Each study's name, with its docstring's first paragraph. A study is a file that defines a function `study`."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
        module = ast.parse(path.read_bytes())
        if any(isinstance(node, ast.FunctionDef) and node.name == "study" for node in module.body):
            about = (ast.get_docstring(module) or "").partition("\n\n")[0]
            found[path.stem.replace("_", "-")] = " ".join(about.split())
    return found
