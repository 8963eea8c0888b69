"""Hooks for mkdocs that let the same Markdown serve a git host's viewer and the site.

The pages link to files as they lie in the repository. In the site, the README becomes the home
page, and each linked file outside docs/ becomes a page that shows its text.
"""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
README = ROOT / "README.md"

# The path in a Markdown link, without its anchor. An address has a colon, so it does not match.
LINKED_PATH = re.compile(r"(?<=\]\()[^\s:#)]+(?=[#)])")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the home page and the linked files to the site, and point the links at them."""
    home = File.generated(config, "index.md", content=README.read_text("utf-8"))
    files.append(home)
    linked: set[Path] = set()
    for page in files.documentation_pages():
        source = README if page is home else DOCS / page.src_uri
        page.content_string = _with_site_links(page.content_string, source, linked)
    for path in sorted(linked):
        uri = _site_path(path).relative_to(DOCS).as_posix()
        text = _page_showing(path)
        files.append(File.generated(config, uri, content=text, inclusion=InclusionLevel.NOT_IN_NAV))
    return files


def _with_site_links(markdown: str, source: Path, linked: set[Path]) -> str:
    """Rewrite a page's links, and add those files to `linked` that need a page of their own."""

    def site_link(match: re.Match[str]) -> str:
        target = (source.parent / match[0]).resolve()
        if not target.exists():
            return match[0]  # mkdocs reports it
        if target != README and not target.is_relative_to(DOCS):
            linked.add(target)
        return Path(os.path.relpath(_site_path(target), _site_path(source).parent)).as_posix()

    return LINKED_PATH.sub(site_link, markdown)


def _site_path(path: Path) -> Path:
    """Return where a file of the repository lies for mkdocs, which sees only docs/."""
    if path == README:
        return DOCS / "index.md"
    if path.is_relative_to(DOCS):
        return path
    # Web servers often hide a file whose name begins with a dot.
    name = "-".join(path.relative_to(ROOT).parts).lstrip(".")
    return DOCS / "source" / f"{name}.md"


def _page_showing(path: Path) -> str:
    if path.is_dir():
        names = [entry.name for entry in path.iterdir() if entry.name != "__pycache__"]
        text = "\n".join(sorted(names))
    else:
        text = path.read_text("utf-8")
    language = "python" if path.suffix == ".py" else "text"
    fence = "`" * 8  # longer than any fence in the file itself
    return f"# `{path.relative_to(ROOT).as_posix()}`\n\n{fence}{language}\n{text}\n{fence}\n"
