"""The error for faults in what the user gave."""


class UserError(Exception):
    """A fault that the user can put right. The command line prints it without a traceback."""
