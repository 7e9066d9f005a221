"""Results as data: charts, tables and findings that the window, the reports and the command line all draw."""
