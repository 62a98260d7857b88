"""Z39.50: binary messages over a connection that stays open. Start at `protocol.Z3950`."""
