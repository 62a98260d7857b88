"""A record's copies. `sync.followers` keeps them in step; `layout_sample` finds their fields."""
