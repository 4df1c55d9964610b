from wgsdb.storage.file.pages import Reader

def best_fits(
    reader: Reader, words: list[tuple[float, dict[int, float]]], k: int | None
) -> dict[int, float]: ...
