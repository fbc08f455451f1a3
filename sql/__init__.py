"""Every SQL statement, one to a file."""
