"""Keeps credentials out of records, reports and messages."""

import re


def without_secrets(text: str) -> str:
    """Drop the keys that a URI may carry before its host."""
    return re.sub(r"://[^\s@:/]+:[^\s@]+@", "://", text)
