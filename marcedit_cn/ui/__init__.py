"""The window. Start at `window`; docs/architecture.md follows a keystroke through it."""
