"""Text, the keyword index, and keyword search."""
