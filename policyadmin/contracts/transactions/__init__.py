"""Each type of transaction, declared once for the office, the API, the files and the manual."""
