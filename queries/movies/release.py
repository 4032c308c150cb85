def year_of(release: str) -> int:
    """The year as it is written, whatever the time zone after it; 0 if there is none."""
    digits = release[:4]
    return int(digits) if digits.isascii() and digits.isdigit() else 0
