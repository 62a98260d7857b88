"""The forms in which a record's call-number fields are edited.

The way in is `record_editor.RecordEditor`. `field_editor.FieldEditor` is behind all typing of record text.
"""
