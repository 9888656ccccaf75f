"""The package's macros without dbt, for commands that only write SQL from seeds.

They start at once, and take no lock on the database. A macro that reads a table or a setting cannot be called here.
"""

import json
import re
from collections.abc import Callable
from functools import cache
from hashlib import md5
from types import SimpleNamespace
from typing import Any, NoReturn

from jinja2 import Environment

from creditmart._errors import InputError
from creditmart._project.package import package_root


class _Returned(Exception):
    """How dbt's return() leaves a macro."""


class _Macros:
    def __getattr__(self, name: str) -> Callable[..., Any]:
        return _macro(name)


macros = _Macros()


@cache
def _sources() -> dict[str, str]:
    text = "".join(path.read_text(encoding="utf-8") for path in (package_root() / "macros").rglob("*.sql"))
    return {found[1]: found[0] for found in re.finditer(r"(?s){% macro (\w+)\(.*?endmacro %}", text)}


@cache
def _macro(name: str) -> Callable[..., Any]:
    if name not in _sources():
        raise AttributeError(name)
    context = {
        "creditmart": macros,
        "adapter": SimpleNamespace(dispatch=lambda name, _: _macro(f"default__{name}")),
        "dbt": SimpleNamespace(type_string=lambda: "text"),
        "exceptions": SimpleNamespace(raise_compiler_error=_refuse),
        "modules": SimpleNamespace(re=re),
        "local_md5": lambda text: md5(text.encode(), usedforsecurity=False).hexdigest(),
        "return": _return,
        "fromjson": json.loads,
        "tojson": json.dumps,
        "zip": zip,
    }
    environment = Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])
    # By key, as Jinja hides the attributes of a module that start with an underscore.
    module = environment.from_string(_sources()[name].replace(f"macro {name}(", "macro own(", 1), context).module

    def call(*arguments: object, **named: object) -> Any:
        try:
            return vars(module)["own"](*arguments, **named)
        except _Returned as returned:
            return returned.args[0]

    return call


def _return(value: object) -> NoReturn:
    raise _Returned(value)


def _refuse(message: str) -> NoReturn:
    raise InputError(message.removeprefix("creditmart: "))
