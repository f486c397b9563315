"""The long runs, whose results the book reads from results.json."""
