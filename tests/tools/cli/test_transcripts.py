"""Whole sessions, compared with what they printed before. `make docs` records them again."""

from pathlib import Path

import pytest

from support.transcripts import check_page

TRANSCRIPTS = sorted(Path(__file__).resolve().parent.glob("transcripts/*.md"))


@pytest.mark.parametrize("transcript", TRANSCRIPTS, ids=lambda path: path.stem)
def test_transcript(transcript, demo, monkeypatch):
    monkeypatch.chdir(Path(demo).parent)
    check_page(transcript)
