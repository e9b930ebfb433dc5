"""Tables: finding a kind's headings in a file, and parsing the rows under them."""
