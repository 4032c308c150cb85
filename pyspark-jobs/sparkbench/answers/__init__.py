"""Takes a variant's answer, in one form whatever kind of variant gave it."""
