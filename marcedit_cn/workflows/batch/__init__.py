"""Batch changes. Choose one of the `operations`, and give it to `previews.plan`."""
