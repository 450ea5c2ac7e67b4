"""The rules of a session, as transactions on the database. Any process may run any of them."""
