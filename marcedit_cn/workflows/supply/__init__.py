"""Supplying the numbers that records lack, from files and SRU servers. Start at `lookup.look_up`."""
