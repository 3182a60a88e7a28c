"""Reading the YAML that users write: parameter files, grids, and values on the command line."""

import re
import reprlib
from pathlib import Path
from typing import Any

import yaml
from yaml.reader import ReaderError

from omegamult._checks import InputError

MAX_BYTES = 2**20


class _Loader(yaml.SafeLoader):
    """Safe YAML that refuses a repeated key, reads 1e5 as a number, and never reads 010 as 8."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"{key.value!r} is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_decimal(self, node: yaml.ScalarNode) -> int | str:
        digits = node.value.replace("_", "")
        return int(digits) if re.fullmatch(r"[-+]?\d{1,300}", digits) else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_decimal)
for _tag, _pattern, _first in (
    ("int", r"[-+]?\d+$", "-+0123456789"),
    ("float", r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$", "-+.0123456789"),
    ("null", "None$", "N"),
):
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(_pattern), list(_first))


def parse_yaml(text: str | bytes, origin: str) -> Any:
    """The value that `text` spells. `origin` names it in a message.

    >>> parse_yaml("[1e5, 010, None]", "the example")
    [100000.0, 10, None]
    """
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"Cannot read {origin}{line}: {error.problem}.") from None
    except ReaderError:
        raise InputError(f"Cannot read {origin}: it is not UTF-8 or UTF-16 text.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"Cannot read {origin}: {error}.") from None


def read_mapping(path: Path) -> dict[str, Any]:
    """A YAML file of names and values; an empty file holds none."""
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise InputError(f"{path} is past the limit of {MAX_BYTES // 2**20} MB for a YAML file.")
    found = parse_yaml(content, str(path))
    if not isinstance(found, dict | None):
        raise InputError(f"{path} must hold lines of 'name: value', not {reprlib.repr(found)}.")
    return {str(name): value for name, value in (found or {}).items()}
