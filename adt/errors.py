"""The root of the library's exceptions, and the one that a backend raises."""


class FlowError(Exception):
    """Every exception that the library raises on purpose is one of these."""


class BackendError(FlowError):
    """A backend cannot do what was asked of it, such as compile a function."""
