"""Questions in words: finding what a sentence mentions, and joining it."""
