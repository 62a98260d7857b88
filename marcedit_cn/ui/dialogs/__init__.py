"""The small dialogs, a module for each subject."""
