"""Collects every text that the product can show, in English."""

import ast
import json

from marcedit_cn.bundled import RESOURCES, code_table
from marcedit_cn.rules import RULES
from tests.records import ROOT

_TRANSLATED_ARGUMENTS = {"_": 1, "later": 1, "counted": 2}


def _in_source():
    for path in sorted((ROOT / "marcedit_cn").rglob("*.py")):
        calls = (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call))
        for call in sorted(calls, key=lambda node: node.lineno):
            for argument in call.args[: _TRANSLATED_ARGUMENTS.get(getattr(call.func, "id", ""), 0)]:
                assert not isinstance(argument, ast.JoinedStr), f"{path}:{call.lineno} translates an f-string"
                if isinstance(argument, ast.Constant):
                    yield argument.value


def _in_profile(value, key=""):
    if isinstance(value, dict):
        for name, member in value.items():
            yield from _in_profile(member, "label" if key == "codes" else name)
    elif isinstance(value, list):
        for member in value:
            yield from _in_profile(member)
    elif isinstance(value, str) and key in ("title", "label", "description", "constant"):
        yield value


def all_messages():
    texts = [*_in_source(), *(text for rule in RULES.values() for text in (rule.title, rule.explanation))]
    for path in sorted((RESOURCES / "profiles").glob("*.json")):
        texts += _in_profile(json.loads(path.read_bytes()))
    texts += (row[1] for row in code_table("class-letters").values() if row[1:])
    texts += (row[0] for row in code_table("dewey-classes").values())
    return list(dict.fromkeys(filter(None, texts)))
