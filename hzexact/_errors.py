"""The exceptions. A claim that is false is a result, never an exception."""


class HZError(Exception):
    """The root of every exception that hzexact raises on purpose."""


class InputError(HZError, ValueError):
    """Bad input. The message says where it is and how to mend it."""


class NotSettled(HZError):
    """A limit was reached before the question was answered, one way or the other."""


class InternalError(HZError):
    """A result failed its own check: a fault in hzexact, not in the input."""
