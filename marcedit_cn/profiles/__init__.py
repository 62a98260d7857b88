"""Profiles: the standards as Avram data, loaded, extended and chosen."""
