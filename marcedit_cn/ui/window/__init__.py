"""The frame: menus, the tabs of the open files, and the start page.

The way in is `main_window.MainWindow`. Every command is in `menus`.
"""
