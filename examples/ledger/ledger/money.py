import re


def parse_amount(text):
    """The cents in an amount such as "12.50"."""
    match = re.fullmatch(r"(\d+)(?:\.(\d{1,2}))?", text.strip())
    if not match:
        raise ValueError(f"not an amount: {text!r}")
    return int(match[1]) * 100 + int((match[2] or "").ljust(2, "0"))


def format_amount(cents):
    return f"{cents // 100}.{cents % 100:02d}"
