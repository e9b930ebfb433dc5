"""The company's reports. `registry` lists them, and `writers` turns one into a file."""
