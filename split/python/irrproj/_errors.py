"""The package's exceptions. Files give `OSError`, and a lack of memory gives `MemoryError`."""


class Error(Exception):
    """A failure of irrproj."""

    __module__ = "irrproj"


class InputError(Error, ValueError):
    """Bad input, or a stated limit: what gives the programs exit status 2."""

    __module__ = "irrproj"
