"""What pages are made of. Each part prints as HTML, with the text in it escaped."""
