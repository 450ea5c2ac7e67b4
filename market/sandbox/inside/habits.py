"""Reads an agent's source for habits that let its games share objects without its noticing.

A fresh module a game and a fresh view a call cost more than a plain agent's own code. Whatever is
not recognised here gets them all the same. This is for speed, and is no defence.
"""

import ast
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .chance import METHODS


class Habits(NamedTuple):
    #: It remembers nothing between calls, so one module serves all its games.
    keeps_nothing: bool = False
    #: It only reads fields of its view, during the call, so one view serves all its calls.
    borrows_view: bool = False
    #: Of the history it reads only whether there is any, and the numbers of the last period.
    reads_last_only: bool = False
    #: It only calls the functions of `random`, so a bare generator serves as that module.
    only_draws: bool = False


#: Reading counts as the agent's time to load.
_MOST_BYTES = 30_000
#: Ways to reach a variable without naming it.
_REFLECTION = frozenset(
    """globals locals vars eval exec compile getattr setattr delattr breakpoint
    sys inspect gc traceback builtins importlib __builtins__ __import__ __annotations__""".split()
)
_DEFERRED = (ast.Lambda, ast.GeneratorExp, ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_CONSTANT_PARTS = (ast.Constant, ast.Tuple, ast.BinOp, ast.UnaryOp, ast.Name)


def read_habits(source: bytes) -> Habits:
    """`source` is the agent's only Python file."""
    if len(source) > _MOST_BYTES:
        return Habits()
    try:
        return _Program(ast.parse(source, "agent.py")).habits()
    except (SyntaxError, ValueError, RecursionError):
        return Habits()


class _Program:
    def __init__(self, tree: ast.Module) -> None:
        self._tree = tree
        self._nodes = list(ast.walk(tree))
        self._parents = {part: node for node in self._nodes for part in ast.iter_child_nodes(node)}
        self._mentions: dict[str, list[ast.AST]] = {}
        for node in self._nodes:
            for name in _names_in(node):
                self._mentions.setdefault(name, []).append(node)
        self._function = cache(self._find_function)

    def habits(self) -> Habits:
        if self._mentions.keys() & _REFLECTION:
            return Habits()
        only_draws = all(map(self._is_a_draw, self._mentions.get("random", ())))
        found = Habits(self._keeps_nothing(), only_draws=only_draws)
        uses = self._argument_uses(self._function("offer"), 0, set())
        if uses is None:
            return found
        histories = (use for use in uses if use.attr == "history")
        last_only = all(self._is_tested(h) or self._reads_last(self._parents[h]) for h in histories)
        return found._replace(borrows_view=True, reads_last_only=last_only)

    def _is_a_draw(self, mention: ast.AST) -> bool:
        match mention, self._parents[mention]:
            case ast.alias(name="random", asname=None), ast.Import():
                return True
            case ast.Name(), ast.Attribute(attr=name, ctx=ast.Load()):
                return name in METHODS
        return False

    def _keeps_nothing(self) -> bool:
        """Only constants, functions and `math` at the top, and no way to change any of them."""
        changes = (ast.Global, ast.Import, ast.ImportFrom)
        for node in self._nodes:
            if isinstance(node, changes) and self._parents[node] is not self._tree:
                return False
            if isinstance(node, ast.Attribute) and not _is_plain_read(node):
                return False
        return all(map(_is_fixed, self._tree.body))

    def _find_function(self, name: str) -> ast.FunctionDef | None:
        """The top-level function of that name, if nothing wraps, replaces or suspends it."""
        found = [n for n in self._tree.body if isinstance(n, ast.FunctionDef) and n.name == name]
        if len(found) != 1 or found[0].decorator_list or "*" in self._mentions:
            return None
        own = set(ast.walk(found[0]))
        if any(isinstance(node, ast.Yield | ast.YieldFrom) for node in own):
            return None
        for node in self._mentions[name]:
            if isinstance(node, ast.Global) or not (node in own or _is_load(node)):
                return None
        return found[0]

    def _argument_uses(
        self, function: ast.FunctionDef | None, position: int, seen: set[tuple[str, int]]
    ) -> list[ast.Attribute] | None:
        parameters = [*function.args.posonlyargs, *function.args.args] if function else []
        if function is None or position >= len(parameters):
            return None
        if (function.name, position) in seen:
            return []
        seen.add((function.name, position))
        return self._variable_uses(function, parameters[position].arg, seen)

    def _variable_uses(
        self, function: ast.FunctionDef, name: str, seen: set[tuple[str, int]]
    ) -> list[ast.Attribute] | None:
        """The fields read from a local variable, here and in the functions it is passed to.

        None if it may be used in any other way, or after the call.
        """
        uses: list[ast.Attribute] = []
        for node in ast.walk(function):
            if isinstance(node, ast.Global) and name in node.names:
                return None
            if isinstance(node, ast.Name) and node.id == name and _is_load(node):
                more = self._value_uses(node, function, seen)
                if more is None or self._scope(node) is not function:
                    return None
                uses += more
        return uses

    def _value_uses(
        self, value: ast.AST, function: ast.FunctionDef, seen: set[tuple[str, int]]
    ) -> list[ast.Attribute] | None:
        match self._parents[value]:
            case ast.Attribute() as use if _is_plain_read(use):
                return [use]
            case ast.Assign(targets=[ast.Name(id=name)]) if isinstance(value, ast.Subscript):
                return self._variable_uses(function, name, seen)
            case ast.Call(func=ast.Name(id=name), args=arguments) if value in arguments:
                unpacks = any(isinstance(argument, ast.Starred) for argument in arguments)
                callee = None if unpacks or name == function.name else self._function(name)
                return self._argument_uses(callee, arguments.index(value), seen)
        return None

    def _scope(self, node: ast.AST) -> ast.AST:
        """The nearest code around `node` that may run later than the code around it."""
        child, parent = node, self._parents[node]
        # A generator evaluates what it loops over at once.
        at_once: ast.AST | None = None
        while parent is not self._tree and (
            not isinstance(parent, _DEFERRED)
            or (isinstance(parent, ast.GeneratorExp) and parent.generators[0] is at_once)
        ):
            if isinstance(parent, ast.comprehension) and parent.iter is child:
                at_once = parent
            child, parent = parent, self._parents[parent]
        return parent

    def _is_tested(self, node: ast.AST) -> bool:
        """Whether only its truth matters."""
        match parent := self._parents[node]:
            case ast.If(test=test) | ast.IfExp(test=test):
                return test is node
            case ast.UnaryOp(op=ast.Not()):
                return True
        return isinstance(parent, ast.BoolOp) and self._is_tested(parent)

    def _reads_last(self, node: ast.AST) -> bool:
        match node, self._scope(node):
            case (
                ast.Subscript(ctx=ast.Load(), slice=ast.UnaryOp(ast.USub(), ast.Constant(1))),
                ast.FunctionDef() as function,
            ):
                uses = self._value_uses(node, function, set())
                return uses is not None and all(use.attr != "offers" for use in uses)
        return False


def _names_in(node: ast.AST) -> Iterator[str]:
    """The identifiers that a node itself holds, other than attributes and keywords."""
    if not isinstance(node, ast.Constant | ast.Attribute | ast.keyword):
        for _, value in ast.iter_fields(node):
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, str):
                    yield item.partition(".")[0]


def _is_load(node: ast.AST) -> bool:
    return isinstance(getattr(node, "ctx", None), ast.Load)


def _is_plain_read(node: ast.Attribute) -> bool:
    return _is_load(node) and not node.attr.startswith("_")


def _is_fixed(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(value) | ast.AnnAssign(value=ast.expr() as value):
            return _is_constant(value)
        case ast.Assign(targets, value):
            # A starred target would make a list.
            return all(map(_is_constant, [*targets, value]))
        case ast.FunctionDef(args=arguments, decorator_list=[]):
            defaults = filter(None, [*arguments.defaults, *arguments.kw_defaults])
            return all(map(_is_constant, defaults))
        case ast.Import(names):
            return all(alias.name == "math" for alias in names)
    return isinstance(statement, ast.ImportFrom) and statement.module in ("math", "__future__")


def _is_constant(value: ast.expr) -> bool:
    parts = (node for node in ast.walk(value) if isinstance(node, ast.expr))
    return all(isinstance(part, _CONSTANT_PARTS) for part in parts)
