"""These have moved to `servers.passwords`."""

from marcedit_cn.workflows.servers.passwords import has_secret, keep, lacks_secret, move_to_store

__all__ = ["has_secret", "keep", "lacks_secret", "move_to_store"]
