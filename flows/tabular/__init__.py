"""Any table file to rows of text cells, and columns of text to dates and numbers. Knows nothing of orders."""
