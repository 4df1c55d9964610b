"""Prize-collecting and directed trees, both solved as prize-collecting arborescences."""
