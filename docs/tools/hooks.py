"""MkDocs hooks. The pages are written to be read in the repository, and these fit them to the site."""

import html
import posixpath
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

_LINK = re.compile(r"\[([^\[\]]*)\]\(([^()\s]+)\)")
_MATH_FENCE = re.compile(r"^( *)```math\n(.*?)\n *```$", re.MULTILINE | re.DOTALL)
_MARKED_MATH = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The README is the home page."""
    readme = (Path(config.docs_dir).parent / "README.md").read_text(encoding="utf-8")
    content = _LINK.sub(lambda link: f"[{link[1]}]({_from_docs(link[2])})", readme)
    files.append(File.generated(config, "index.md", content=content))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Mark GitHub's fenced formulas as math, and keep only the text of links to the source code."""

    def within_site(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page.file.src_uri), link[2]))
        if target == "../README.md":
            return f"[{link[1]}]({link[2].replace(target, 'index.md')})"
        # A link to a missing file stays, so that the strict build reports it.
        is_source = target.startswith("../") and Path(config.docs_dir, target.partition("#")[0]).exists()
        return link[1] if is_source else link[0]

    return _LINK.sub(within_site, _MATH_FENCE.sub(r"\n\1$$\n\2\n\1$$\n", markdown))


def on_page_content(content: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Turn formulas into MathML, which browsers draw without a script."""
    return _MARKED_MATH.sub(lambda found: _mathml(html.unescape(found[2]), found[1] == "div"), content)


def _from_docs(target: str) -> str:
    return target if "://" in target or target.startswith("#") else posixpath.relpath(target, "docs")


def _mathml(latex: str, is_block: bool) -> str:
    # The converter knows `aligned` only by the name `align*`.
    mathml = convert(latex.replace("{aligned}", "{align*}"), display="block" if is_block else "inline")
    if unknown := re.findall(r">(\\[A-Za-z]+|&)<", mathml):
        raise ValueError(f"The formula '{latex}' uses {unknown[0]}, which cannot be turned into MathML.")
    return f'<div class="formula">{mathml}</div>' if is_block else mathml
