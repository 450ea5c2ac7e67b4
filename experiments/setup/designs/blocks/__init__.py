"""The block auction, as it is put to people."""
