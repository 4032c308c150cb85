"""The part of the fence that is in Python. It needs only the standard library, and travels in the fence's jar."""
