"""Two habits that make code hard to read, and that ruff has no rule for."""

import ast
from pathlib import Path

import pytest

import pandas_epi

ROOT = Path(pandas_epi.__file__).parent


def nests_conditionals(node):
    return isinstance(node, ast.IfExp) and any(
        isinstance(each, ast.IfExp) for each in (node.body, node.orelse)
    )


def multiplies_by_a_truth(node):
    """Text or a list, times a comparison, a negation, or a call such as bool() or any()."""
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
        return False
    is_text = isinstance(node.left, ast.JoinedStr) or isinstance(getattr(node.left, "value", None), str)
    is_call = isinstance(node.right, ast.Call) and getattr(node.right.func, "id", "") in (
        "bool",
        "any",
        "all",
    )
    is_truth = is_call or isinstance(node.right, (ast.Compare, ast.BoolOp, ast.UnaryOp))
    return is_truth and (is_text or isinstance(node.left, ast.List))


@pytest.mark.parametrize(
    ("habit", "example"),
    [(nests_conditionals, "a if b else c if d else e"), (multiplies_by_a_truth, "'s' * (n != 1)")],
)
def test_the_source_is_free_of(habit, example):
    assert habit(ast.parse(example, mode="eval").body)
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for path in ROOT.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if habit(node)
    ]
    assert found == []
