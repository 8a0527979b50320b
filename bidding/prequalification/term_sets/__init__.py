"""Published prequalification terms. Each JSON file in this folder is a set that a file can name."""
