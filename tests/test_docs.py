"""Every example in the manual runs, page by page, in an empty folder.

One page: `pytest tests/test_docs.py -k shell.md`. See `support.transcripts` for the rules.
"""

from pathlib import Path

import pytest

from support.transcripts import check_page

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_page(page)
