"""Keeps what one execution does from reaching the next, or the user's data."""
