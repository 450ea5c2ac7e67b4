"""The Dutch auctions' control panel, on which an instructor runs the built-in traders."""
