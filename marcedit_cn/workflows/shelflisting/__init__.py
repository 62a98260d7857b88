"""Making a book's number the library's own, and finding its place on the shelf. Start at `proposals`."""
