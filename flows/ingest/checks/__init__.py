"""Whether the records of a reading can be true: what to ask before they are stored, and what to say on page one."""
