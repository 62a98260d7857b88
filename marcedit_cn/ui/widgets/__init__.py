"""The parts that panels and dialogs are made of. None knows about an open file."""
