"""Immutability, equality and pickling for rings."""


class Frozen:
    """An object that is known by the arguments that rebuild it.

    `__init__` ends with `_freeze(*arguments)`; no attribute can be set after that.
    """

    _arguments: tuple[object, ...]

    def _freeze(self, *arguments: object) -> None:
        self._arguments = arguments

    def __setattr__(self, name: str, value: object) -> None:
        if "_arguments" in self.__dict__:
            raise AttributeError(f"{type(self).__name__} is immutable")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and self._arguments == other._arguments)

    def __hash__(self) -> int:
        return hash(self._arguments)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._arguments
