"""The exceptions. A claim that is false is a result, never an exception."""


class HZError(Exception):
    """The root of every exception that hzexact raises on purpose. A false claim is a result, never an exception.

    Example:
        >>> from hzexact import HZError, InputError, InternalError, NotSettled
        >>> all(issubclass(kind, HZError) for kind in (InputError, NotSettled, InternalError))
        True
    """


class InputError(HZError, ValueError):
    """Bad input. The message says where it is and how to mend it. The command's exit code is 2.

    Example:
        >>> from hzexact import InputError, Market
        >>> try:
        ...     Market([[1, "1/0"], [0, 1]])
        ... except InputError as error:
        ...     print(error)
        utilities, row 1, entry 2: cannot read '1/0': it divides by zero
    """


class NotSettled(HZError):
    """A limit was reached before the question was answered, one way or the other. The command's exit code is 3.

    Example:
        >>> from hzexact import NotFound, NotSettled
        >>> issubclass(NotFound, NotSettled)  # what `find` raises at its time limit
        True
    """


class InternalError(HZError):
    """A result failed its own check: a fault in hzexact, not in the input. The command's exit code is 70.

    Example:
        >>> from hzexact import InputError, InternalError
        >>> issubclass(InternalError, (InputError, ValueError))  # catching bad input does not hide it
        False
    """
