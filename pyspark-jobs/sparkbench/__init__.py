"""What the jobs that bench generates call."""
