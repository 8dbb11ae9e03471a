import ast
import inspect
import subprocess
import sys
import tomllib

import pytest
import yaml

import ibviz
from tests.support import ROOT

MAY_IMPORT = {
    "model": set(),
    "examples": {"model"},
    "generators": {"model"},
    "layout": {"model"},
    "inference": {"model"},
    "formats": {"model"},
    "course": {"model", "formats"},
    "batch": {"model", "inference", "formats"},
    "plots": {"model", "inference", "layout"},
    "widgets": {"model", "inference", "formats", "layout"},
    "cli": {"model", "inference", "formats", "batch", "course"},
}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def imports_at_run_time(tree):
    if isinstance(tree, ast.Import):
        yield from (alias.name for alias in tree.names)
    elif isinstance(tree, ast.ImportFrom):
        assert not tree.level
        yield from (f"{tree.module}.{alias.name}" for alias in tree.names)
    elif not (isinstance(tree, ast.If) and ast.unparse(tree.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(tree):
            yield from imports_at_run_time(child)


def test_imports_run_one_way():
    for file in (ROOT / "ibviz").rglob("*.py"):
        layer = file.relative_to(ROOT / "ibviz").parts[0].removesuffix(".py")
        if not layer.startswith("__"):
            names = list(imports_at_run_time(ast.parse(file.read_text("utf-8"))))
            inner = {name.split(".")[1] for name in names if name.startswith("ibviz.")}
            assert inner - {layer, "__version__"} <= MAY_IMPORT[layer], file
            if layer in ("model", "inference"):
                outer = {name.split(".")[0] for name in names}
                assert not outer & {"threading", "ipywidgets", "anywidget"}, file


def test_importing_loads_nothing_heavy():
    code = "import ibviz, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    heavy = {"ipywidgets", "anywidget", "matplotlib", "highspy", "pulp", "networkx", "pandas"}
    assert not heavy & set(loaded)


@pytest.mark.parametrize("name", ibviz.__all__)
def test_every_public_name_is_documented(name):
    public = getattr(ibviz, name)
    assert public.__doc__
    assert f"`{name}" in (ROOT / "docs" / "reference.md").read_text("utf-8")
    members = vars(public).items() if inspect.isclass(public) or name == "plots" else ()
    for member_name, member in members:
        if not member_name.startswith("_") and isinstance(member, property | type(lambda: 0)):
            assert member.__doc__, member_name


def test_the_conda_environment_agrees_with_the_package():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    declared = {*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["lab"]}
    assert {*conda, *pip["pip"]} == {
        *declared,
        f"python{PROJECT['requires-python']}",
        "pip",
        "-e .",
    }


def test_the_version_is_the_packages():
    assert ibviz.__version__ == PROJECT["version"]
