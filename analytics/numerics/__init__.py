"""Arrays and searches, which know nothing of reliability."""
