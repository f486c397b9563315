"""The exercises' checkers, one module a topic. `check` finds every module of this package."""
