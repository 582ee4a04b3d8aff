"""What ships beside the code: stubs, docstrings, the old name and the notebook."""

import ast
import inspect
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import rapidiff
from rapidiff import _core
from support import ROOT


def public(thing):
    return {name for name in vars(thing) if not name.startswith("_")}


def declared(body):
    names = (node.target.id if isinstance(node, ast.AnnAssign) else getattr(node, "name", "_")
             for node in body)
    return {name for name in names if not name.startswith("_")}


def test_the_stub_declares_what_is_compiled():
    package = Path(rapidiff.__file__).parent
    stub = ast.parse((package / "_core.pyi").read_text())
    assert declared(stub.body) == public(_core) and (package / "py.typed").exists()
    for node in stub.body:
        if isinstance(node, ast.ClassDef):
            assert declared(node.body) == public(getattr(_core, node.name)), node.name


def test_all_that_is_public_has_a_docstring():
    things = [getattr(rapidiff, name) for name in rapidiff.__all__]
    things += [getattr(thing, name) for thing in things if inspect.isclass(thing) for name in public(thing)]
    assert len(things) > 40 and [thing for thing in things if not thing.__doc__] == []


def test_the_old_name_of_the_figures_still_imports(tmp_path, fit):
    from rapidiff_plot.archive import read_archive
    from rapidiff_plot.catalogue import charts_of
    fit.save(tmp_path / "fit.h5")
    charts = charts_of(read_archive(tmp_path / "fit.h5"))
    assert len(charts) == len(fit.figures) and charts[0].sheet().files()[1]["pdf"].startswith(b"%PDF")


def test_the_notebook_runs_and_shows_tables_and_figures(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("χ² = 134.40" in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) >= 4
