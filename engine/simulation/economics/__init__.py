"""From landings to prices, and from prices to the accounts of fleets."""
