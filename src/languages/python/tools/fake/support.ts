/** The path by which the other modules in the fakes package import it. */
export const SUPPORT_MODULE = ".faking";

export const SUPPORT = `"""Shared by the fakes in this folder: the call log and the configured answers."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")

# The value of an omitted argument, if the interface does not give its default.
UNSET: Any = ...


class UnansweredCallError(AssertionError):
    """A fake got a call for which the test gave it no answer."""


@dataclass(frozen=True)
class Call:
    method: str
    arguments: dict[str, Any]


class Answer(Generic[Result]):
    """What one method of a fake does, and how it was called."""

    def __init__(self, method: str, log: list[Call]) -> None:
        self._method = method
        self._log = log
        self._behaviour: Callable[..., Result] | None = None

    @property
    def calls(self) -> list[dict[str, Any]]:
        return [call.arguments for call in self._log if call.method == self._method]

    def returns(self, first: Result, *later: Result) -> None:
        """Returns the results in order, then keeps returning the last one."""
        results = [first, *later]
        self.does(lambda **_: results.pop(0) if len(results) > 1 else results[0])

    def raises(self, error: BaseException) -> None:
        def fail(**_: Any) -> Result:
            raise error

        self.does(fail)

    def does(self, behaviour: Callable[..., Result]) -> None:
        """Answers by calling a function, with every argument as a keyword."""
        self._behaviour = behaviour

    def __call__(self, /, **arguments: Any) -> Result:
        self._log.append(Call(self._method, arguments))
        if self._behaviour is None:
            message = f"{self._method} was called with {arguments}, and has no answer"
            raise UnansweredCallError(message)
        return self._behaviour(**arguments)


def gaps(fake: type, contract: type, inherited: Collection[str] = ()) -> list[str]:
    """The contract's methods that the fake lacks, or has with other parameters."""
    found = []
    for name, member in _methods_of(contract).items():
        own = vars(fake).get(name)
        if own is None and name not in inherited:
            found.append(f"{name} is missing")
        elif own is not None and not _fits(_shape_of(own), _shape_of(member)):
            found.append(f"{name} has other parameters")
    return found


_MACHINERY = ("init", "new", "post_init", "subclasshook", "class_getitem", "annotate")


def _methods_of(contract: type) -> dict[str, Any]:
    methods = {}
    for base in reversed(contract.__mro__[:-1]):
        is_library = base.__module__ in ("typing", "collections.abc", "contextlib")
        for name, member in vars(base).items():
            is_special = name.startswith("__") and not name[2:].startswith(_MACHINERY)
            is_public = not is_library and (is_special or not name.startswith("_"))
            is_method = inspect.isroutine(member) or isinstance(member, property)
            is_abstract = getattr(member, "__isabstractmethod__", False)
            if is_method and (is_public or is_abstract):
                methods[name] = member
    return methods


def _shape_of(member: Any) -> list[str]:
    function = getattr(member, "__func__", member)
    if not inspect.isfunction(function):
        return []
    return list(inspect.signature(function).parameters)


def _fits(own: list[str], wanted: list[str]) -> bool:
    return own == wanted or not wanted or own[-2:] == ["args", "kwargs"]
`;
