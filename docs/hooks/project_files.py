"""This MkDocs hook adds the files outside docs/ that the manual links to.

The pages are written to be read in the repository, where the README is one folder above them. On
the site they all share a root, so each link that enters or leaves docs/ loses that step.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
PATTERNS = ("README.md", "CONTRIBUTING.md", "CITATION.cff", "notebooks/*.ipynb", "games/**/*.*")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for pattern in PATTERNS:
        for path in sorted(ROOT.glob(pattern)):
            name = "index.md" if pattern == "README.md" else path.relative_to(ROOT).as_posix()
            files.append(
                File.generated(
                    config, name, abs_src_path=str(path), inclusion=InclusionLevel.INCLUDED
                )
            )
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    # Colour the code after each prompt, and not what it prints.
    markdown = markdown.replace("```python\n>>>", "```pycon\n>>>")
    # The tests read a kind of game after the word "table", which Markdown would not accept.
    markdown = re.sub(r"```table \w+", "```text", markdown)
    if page.file.generated_by:
        return markdown.replace("](docs/", "](")
    is_beside_the_index = "/" not in page.file.src_uri
    return markdown.replace("](../", "](") if is_beside_the_index else markdown
