"""The package's exceptions. Files give `OSError`, and a lack of memory gives `MemoryError`."""

import re

# The messages are those of the programs, so they name flags.
_KEYWORDS = {
    "--base": "Action(base=)",
    "--degree": "Action(degree=)",
    "--group": "Action(group=)",
    "--input-format": "Action(input_format=)",
    "--language": "Action(language=)",
    "--line-breaks": "Action(line_breaks=)",
    "--max-input": "Action(max_input=)",
    "--over": "over=",
}


class Error(Exception):
    """A failure of irrproj."""

    __module__ = "irrproj"

    def __init__(self, message: str) -> None:
        super().__init__(message)
        for flag in dict.fromkeys(re.findall(r"--[a-z-]+", message)):
            if flag in _KEYWORDS:
                self.add_note(f"In Python, {flag} is {_KEYWORDS[flag]}")


class InputError(Error, ValueError):
    """Bad input, or a stated limit: what gives the programs exit status 2."""

    __module__ = "irrproj"
