"""The forms in which a record's call-number fields are edited."""
