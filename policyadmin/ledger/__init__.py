"""The append-only tables of events and postings. This room knows streams, not insurance."""
