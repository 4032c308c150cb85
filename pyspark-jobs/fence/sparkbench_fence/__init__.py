"""Python's part of the fence. It needs only the standard library, and travels in the fence's jar."""
