"""Supplying the numbers that records lack, from files and servers. Start at `lookup.look_up`."""
