import itertools

import pytest


@pytest.fixture
def read(make_db, tmp_path):
    """Loads a file of that name and content. Returns the database and the report."""
    numbers = itertools.count()

    def run(name, content, **options):
        path = tmp_path / f"in{next(numbers)}" / name
        path.parent.mkdir()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        db = make_db()
        return db, db.load(path, **options)

    return run
