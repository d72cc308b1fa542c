"""What MkDocs needs beyond docs/, whose pages are written to be read on a forge too."""

import re
from pathlib import Path

from mkdocs.structure.files import File

import pt_numba

ROOT = Path(__file__).resolve().parents[1]
FROM_THE_ROOT = {
    "index.md": "README.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
    "CITATION.cff": "CITATION.cff",
}


def on_files(files, config):
    """Add the files that lie above docs/, and a page of the public docstrings."""
    for name, source in FROM_THE_ROOT.items():
        text = (ROOT / source).read_text(encoding="utf-8")
        files.append(File.generated(config, name, content=text))
    entries = "\n\n".join(f"::: pt_numba.{name}" for name in pt_numba.__all__)
    reference = f"# Reference\n\nThe public names. [API](api.md) introduces them.\n\n{entries}\n"
    files.append(File.generated(config, "reference.md", content=reference))
    return files


def on_page_markdown(markdown, **_):
    """On the site all pages lie in one folder."""
    return re.sub(r"\]\((?:docs|\.\.)/", "](", markdown)


def on_page_content(html, **_):
    """A forge needs a backslash before a bar in a table, even in code. MkDocs would show it."""
    return re.sub(r"<td\b.*?</td>", lambda cell: cell[0].replace(r"\|", "|"), html)
