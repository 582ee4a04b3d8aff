class BadInput(Exception):
    """A fault that the user can mend. The message names the file, the cause and the remedy."""
