"""The exceptions."""


class LinkworkError(Exception):
    """Every refusal. `code` is stable and meant for programs; `message` says what was given and what would work."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class EngineError(LinkworkError):
    """The engine's process could not start, has died, or belongs to another process."""
