"""The pages that start a tournament, follow it and show what came of it."""
