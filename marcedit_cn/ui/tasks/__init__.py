"""Saving the steps that were done as a task, and running one."""
