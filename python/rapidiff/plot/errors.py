from rapidiff.errors import InputError


class BadInput(InputError):
    """A fault in an archive or on the command line."""
