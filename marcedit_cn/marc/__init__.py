"""Bytes to records and back: file formats, encodings and one-line field notation."""
