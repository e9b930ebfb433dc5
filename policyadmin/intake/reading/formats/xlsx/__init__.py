"""Excel workbooks, streamed.

The spreadsheet libraries keep a whole sheet, or an object for each of its rows and texts, which for
a million policies is more memory than a load may take. So the XML goes through expat.
"""
