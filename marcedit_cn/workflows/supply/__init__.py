"""Supplying the numbers that records lack, from files of records and SRU servers."""
