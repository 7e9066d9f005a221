"""What the architecture promises and import-linter cannot hold."""

import ast
import graphlib
from pathlib import Path

import grimp

ROOT = Path(__file__).resolve().parent.parent
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for package in ("core", "gui")
    for path in (ROOT / package).rglob("*.py")
}


def package_of(module):
    parts = module.split(".")
    return parts[: 3 if parts[1:2] in (["engines"], ["analyses"]) else 2]


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("core", "gui", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(SOURCES)


def test_a_name_that_another_package_imports_has_a_docstring():
    exported = {
        (node.module, name.name)
        for module, tree in SOURCES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module in SOURCES
        if module.endswith("__init__") or package_of(node.module) != package_of(module)
        for name in node.names
    }
    bare = [
        f"{module}.{node.name}"
        for module, tree in SOURCES.items()
        for node in tree.body
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and (module, node.name) in exported
        if not ast.get_docstring(node)
    ]
    assert exported and bare == []


def test_every_finding_has_a_kind():
    calls = [
        (module, node)
        for module, tree in SOURCES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Finding"
    ]
    assert calls
    assert [(module, call.lineno) for module, call in calls if "kind" not in [each.arg for each in call.keywords]] == []
