"""Systems that are repaired: trends, the power law and the mean cumulative function."""
