"""A day-ahead market on a network: nodal prices, reserves and market power mitigation."""
