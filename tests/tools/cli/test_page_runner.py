"""The runner of the manual's examples notices what is wrong with a page."""

import pytest

from support.transcripts import check_page

START = """```console
$ cat > roads.csv <<EOF
source,target,weight
a,b,2
EOF
$ wgsdb roads.wgs load roads.csv
```
"""


@pytest.fixture
def check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WGSDB_UPDATE", raising=False)

    def check(kind, block):
        page = tmp_path / "page.md"
        page.write_text(f"{START}```{kind}\n{block}\n```\n")
        check_page(page)
        return page.read_text()

    return check


@pytest.mark.parametrize(
    ("kind", "block"),
    [
        ("console", "$ wgsdb roads.wgs distance a b\n3"),
        ("console", "$ wgsdb roads.wgs distance a nowhere"),
        ("console", "$ wgsdb roads.wgs distance a b\nerror: ..."),
        ("python", ">>> 1 + 1\n3"),
        ("python", "import wgsdb\nassert wgsdb.open('roads.wgs').distance('a', 'b') == 3"),
    ],
)
def test_a_wrong_example_fails(check, kind, block):
    with pytest.raises(AssertionError):
        check(kind, block)


def test_updating_rewrites_only_wrong_output(check, monkeypatch):
    monkeypatch.setenv("WGSDB_UPDATE", "1")
    right = "$ echo took 5 ms, well\ntook 1.5 s, ...\n\n"
    page = check("console", f"{right}$ wgsdb roads.wgs distance \\\n  a b\n3")
    assert page.endswith(f"{right}$ wgsdb roads.wgs distance \\\n  a b\n2\n```\n")
