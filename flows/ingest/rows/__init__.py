"""The rows of a table whose columns are known, to records. Each reader returns what it found."""
