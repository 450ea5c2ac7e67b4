"""What each server process adds to the database: sockets, a clock and running agents."""
