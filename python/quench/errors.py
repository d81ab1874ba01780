"""The exceptions, which carry the messages that the program would print."""


class Error(Exception):
    """The base of Quench's exceptions. `key` is the job key at fault, such as "model.lambda", or
    is empty."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key

    def __str__(self) -> str:
        return str(self.args[0])


class BadInput(Error, ValueError):
    """The input is invalid, and nothing was run or changed. The program would exit with code 2."""


class UnknownName(BadInput, KeyError):
    """There is no observable of that name."""


class Failure(Error, RuntimeError):
    """The machine or the simulation failed. The program would exit with code 1."""
