"""One file's tab: search, counts and list on the left, the bars that offer something, and the layout.

The way in is `file_page.FilePage`.
"""
