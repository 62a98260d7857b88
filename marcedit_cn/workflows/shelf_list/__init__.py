"""The numbers of a file and of the library's catalog, in shelf order. Start at `shelf.ShelfList`."""
