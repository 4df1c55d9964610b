"""Small changes to stored structures, in place, at a cost that follows the change."""
