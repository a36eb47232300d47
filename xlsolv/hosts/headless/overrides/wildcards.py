"""Patterns of * and ?, in which ~ makes the next character an ordinary one."""

import re
from functools import lru_cache


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text or "~" in text


@lru_cache(maxsize=1024)
def compiled(pattern: str, is_whole: bool = True) -> re.Pattern[str]:
    """Case is ignored. The parts between stars are found in turn, so nothing backtracks."""
    parts = [""]
    for token in re.findall(r"~.?|.", pattern, re.DOTALL):
        if token == "*":
            parts.append("")
        else:
            parts[-1] += "." if token == "?" else re.escape(token.removeprefix("~"))
    last = f".*{parts.pop()}" if is_whole and len(parts) > 1 else ""
    inner = "".join(f"(?>.*?{part})" for part in parts[1:])
    return re.compile(parts[0] + inner + last, re.DOTALL | re.IGNORECASE)
