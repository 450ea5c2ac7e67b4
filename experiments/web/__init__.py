"""What every app shares: the home page, links, limits, forms and filters."""
