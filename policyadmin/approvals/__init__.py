"""What a signed-in person may do alone, and what waits for a second."""
