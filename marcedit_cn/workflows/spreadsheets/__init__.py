"""Lists and tables that go to and from a spreadsheet: `reader.read_table` and `writer.write_report`."""
