"""The policies that can be advised, one to a file."""
