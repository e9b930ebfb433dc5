"""File formats: from bytes to rows of text, whatever the rows mean."""
