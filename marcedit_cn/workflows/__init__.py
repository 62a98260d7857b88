"""What a cataloger does with an open file, a folder for each. The opening of each says where to start."""
