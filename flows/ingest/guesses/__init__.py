"""What the headers leave open is guessed from the cells. Each guess is a proposal of settings, with its evidence."""
