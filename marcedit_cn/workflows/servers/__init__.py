"""Asking another catalog for records, over SRU or Z39.50. Start at `client.connected`."""
