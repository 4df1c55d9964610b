"""Loading: a reader puts rows in a table, which infers their types and hands them to storage."""
