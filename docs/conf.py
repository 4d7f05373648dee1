"""Configures Sphinx to build the manual as a site that needs no network: make site"""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

project = html_title = "cp-patch-sweep"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # it would turn the two hyphens of a flag into a dash

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = html_use_index = False
html_show_search_summary = False  # a browser lets no page on the file system fetch another
html_math_renderer = "mathml"  # which browsers typeset themselves, with no script or font


def add_navigation(_app: Sphinx, page: str, source: list[str]) -> None:
    """Makes the sidebar from the lists in index.md, so that the page stays plain Markdown."""
    if page != "index":
        return
    for caption, entries in re.findall(r"(?m)^## (.+)\n\n((?:- .*\n)+)", source[0]):
        names = "\n".join(re.findall(r"(?m)^- \[.*?\]\((\w+)\.md\)", entries))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{names}\n```\n"


def write_equation(writer: HTML5Translator, node: nodes.Element) -> None:
    if isinstance(node, nodes.math_block):
        writer.body.append(f'<div class="equation">{convert(node.astext(), display="block")}</div>')
    else:
        writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
    app.add_html_math_renderer("mathml", (write_equation, None), (write_equation, None))
