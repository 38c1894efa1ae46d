"""Between Python's names and the library's: max_iterations is maxIterations."""

import re
from functools import lru_cache


def camel_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])_([a-z])", lambda match: match[1].upper(), name)


@lru_cache(maxsize=256)
def snake_case(text: str) -> str:
    """Rewrites each name and setting in a text, and leaves formulas such as Kz and units such as GiB alone."""
    def rewrite(name: "re.Match[str]") -> str:
        return re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), name[0])

    text = re.sub(r"\b(\w+): (true|false)\b(?: \(--[\w-]+\))?", lambda given: f"{given[1]}={given[2].title()}", text)
    return re.sub(r"\b[a-z]{2,}(?:[A-Z][a-z]+)+\b", rewrite, text)
