import pytest
from hypothesis import given
from hypothesis import strategies as st

from wgsdb.query.text.words import words_of


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Zürich ZURICH Zu\u0308rich", "zurich zurich zurich"),
        ("straße STRAẞE", "strasse strasse"),
        ("Łódź, Tromsø; İstanbul Æon", "lodz tromso istanbul aeon"),
        ("ΟΔΌΣ οδός Ёлка", "οδοσ οδοσ елка"),
        ("O'Hare O’Hare e-mail snake_case", "o hare o hare e mail snake case"),
        ("C++ C++11 (F#) Ｃ＋＋ B+-tree", "c++ c++ 11 f# c++ b+ tree"),
        ("a+b item#7 1+ Google+", "a b item 7 1 google"),
        ("東京タワーへ行く", "東 京 タ ワ ー へ 行 く"),
        ("ｶﾞｽ か\u3099 iPhone手机", "ガ ス が iphone 手 机"),
        ("서울역", "서 울 역"),
        ("हिन्दी भाषा", "हिन्दी भाषा"),
        ("שָׁלוֹם", "שלום"),
        ("ﬁne co\u00adoperate Java™ a\u200bb", "fine cooperate java a b"),
        ("I❤️NY", "i ❤ ny"),
        ("007 7 -7", "007 7 7"),
        (" \t\0 -- \ud800", ""),
    ],
)
def test_text_is_split_as_the_format_says(text, words):
    assert words_of(text) == words.split()


@given(st.text())
def test_words_split_into_themselves(text):
    words = words_of(text)
    assert words_of(" ".join(words)) == words
