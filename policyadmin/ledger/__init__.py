"""The append-only tables of events and postings. This package knows streams, not insurance."""
