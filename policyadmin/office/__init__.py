"""The clerks' pages. They are thin: each calls the same operations as the commands and the API."""
