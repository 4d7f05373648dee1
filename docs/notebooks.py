"""Runs the notebooks and keeps their outputs: python -m docs.notebooks"""

import tempfile

import nbformat
from nbclient import NotebookClient

from docs import pages

if __name__ == "__main__":
    for file in sorted(pages.DOCS.parent.glob("notebooks/*.ipynb")):
        notebook = nbformat.read(file, 4)
        with tempfile.TemporaryDirectory() as folder:
            resources = {"metadata": {"path": folder}}
            NotebookClient(notebook, record_timing=False, resources=resources).execute()
        for cell in notebook.cells:
            if "sweep.explore" in cell.source and cell.cell_type == "code":
                cell.outputs = []  # it holds all of Bokeh, and needs a browser
        nbformat.write(notebook, file)
