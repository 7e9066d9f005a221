"""Tables from workbooks, web pages and archives."""
