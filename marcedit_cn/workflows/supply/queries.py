"""These have moved to `servers.addresses`."""

from marcedit_cn.workflows.servers.addresses import PRESETS, is_server, server_named

__all__ = ["PRESETS", "is_server", "server_named"]
