"""Dutch auctions that traders run themselves (Reticular Systems and AESC for EPRI, 1999)."""
