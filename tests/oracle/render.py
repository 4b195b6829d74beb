"""Renders chat templates with Jinja2, set up as transformers sets it up.

Reads a JSON array of {template, variables}, and writes an array with each one's text, or null where it fails.
"""

import functools
import json
import sys
import warnings
from datetime import datetime
from typing import Any, Callable, NoReturn

from jinja2 import Template, TemplateError, nodes
from jinja2.ext import Extension
from jinja2.parser import Parser
from jinja2.sandbox import ImmutableSandboxedEnvironment

NOW = datetime(2031, 2, 3, 4, 5, 6)


class Generation(Extension):
    tags = {"generation"}

    def parse(self, parser: Parser) -> nodes.Node:
        next(parser.stream)
        body = parser.parse_statements(("name:endgeneration",), drop_needle=True)
        return nodes.CallBlock(self.call_method("write"), [], [], body)

    def write(self, caller: Callable[[], str]) -> str:
        return caller()


def refuse(message: str) -> NoReturn:
    raise TemplateError(message)


def to_json(
    value: Any, ensure_ascii: bool = False, indent: Any = None, separators: Any = None, sort_keys: bool = False
) -> str:
    return json.dumps(value, ensure_ascii=ensure_ascii, indent=indent, separators=separators, sort_keys=sort_keys)


environment = ImmutableSandboxedEnvironment(
    trim_blocks=True, lstrip_blocks=True, extensions=[Generation, "jinja2.ext.loopcontrols"]
)
environment.filters["tojson"] = to_json
environment.globals.update(raise_exception=refuse, strftime_now=NOW.strftime)


@functools.cache
def load(source: str) -> Template:
    return environment.from_string(source)


def render(case: dict[str, Any]) -> str | None:
    try:
        return load(case["template"]).render(**case["variables"])
    except Exception:
        return None


warnings.simplefilter("ignore")
json.dump([render(case) for case in json.load(sys.stdin.buffer)], sys.stdout)
