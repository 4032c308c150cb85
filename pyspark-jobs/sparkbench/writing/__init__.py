"""What an execution writes on purpose: its output, or its result through a sink."""
