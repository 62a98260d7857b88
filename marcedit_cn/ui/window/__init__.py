"""The frame: menus, the tabs of the open files, and the start page."""
