"""The home page, and the work queue on it."""
