"""The nightly run. What is due lives in PostgreSQL; a task only means "go and work"."""
