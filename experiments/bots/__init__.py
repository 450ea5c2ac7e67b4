"""Simulated students, who join over HTTP and bid over WebSockets as browsers do."""
