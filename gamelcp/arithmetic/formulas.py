"""Cells that are formulas, such as (V-C)/2. They are parsed here, and never passed to `eval`."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from numbers import Number, Rational
from operator import add, mul, sub, truediv
from typing import Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.names import as_spelled_in
from gamelcp.arithmetic.numbers import MAX_DIGITS, exact_text, parse_number, plain_signs
from gamelcp.errors import InputError, listing, quoted

# Far more than a cell that people type needs, and within Python's limit on recursion.
MAX_LENGTH = 500
MAX_DEPTH = 50

# A number, a parameter's name, or (operation, operand, ...).
Formula = Any

_MAX_BITS = MAX_DIGITS * 10 // 3
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?|[^\W\d]\w*|\*\*|\S")
_TOO_LARGE = f"a value has more than {MAX_DIGITS:,} digits, the limit for one number"


class DividesByZero(InputError):
    """A formula has a pole at these values."""


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _power(base: Any, exponent: Any) -> Any:
    if not all(isinstance(own, Number) for own in (base, exponent)):
        return base**exponent  # A free parameter decides for itself.
    if not (
        isinstance(base, Fraction) and isinstance(exponent, Fraction) and exponent.denominator == 1
    ):
        return math.pow(base, exponent)
    if (_bits(base) - 1) * abs(exponent) > _MAX_BITS:
        raise InputError(_TOO_LARGE)
    return base**exponent.numerator


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": add,
    "-": sub,
    "*": mul,
    "/": truediv,
    "^": _power,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_FROM_SYMPY = {
    "Add": "+",
    "Mul": "*",
    "Pow": "^",
    "Min": "min",
    "Max": "max",
    "Abs": "abs",
    "exp": "exp",
    "log": "log",
}


def evaluate(formula: Formula, point: Mapping[str, Any]) -> Any:
    """Exactly, unless exp, log, sqrt or a fractional power makes it a float."""
    if not isinstance(formula, tuple):
        value = point[formula] if isinstance(formula, str) else formula
        return (
            Fraction(value)
            if isinstance(formula, str) and isinstance(value, (Rational, float))
            else value
        )
    operation, *operands = formula
    values = [evaluate(operand, point) for operand in operands]
    try:
        value = (_OPERATORS.get(operation) or _FUNCTIONS[operation])(*values)
    except ZeroDivisionError:
        raise DividesByZero("it divides by zero") from None
    except InputError:
        raise
    except (ValueError, OverflowError, TypeError):
        raise InputError(f"{operation} is not defined for these values") from None
    if isinstance(value, Fraction) and _bits(value) > _MAX_BITS:
        raise InputError(_TOO_LARGE)
    return value


def names_in_text(text: str) -> list[str]:
    """The words that would be parameters if this text were a formula."""
    tokens = [*_TOKEN.findall(plain_signs(text[:MAX_LENGTH])), ""]
    words = (
        own for own, after in pairwise(tokens) if not (own.lower() in _FUNCTIONS and after == "(")
    )
    return [word for word in words if word.isidentifier()]


def names_in(formula: Formula) -> list[str]:
    if isinstance(formula, tuple):
        return [name for operand in formula[1:] for name in names_in(operand)]
    return [formula] if isinstance(formula, str) else []


def as_formula(cell: Any) -> Formula:
    """From a number, the text of one formula, or a SymPy expression."""
    if isinstance(cell, str):
        formula, *more = parse_formulas(cell, names_in_text(cell))
        if more:
            raise InputError(f"{quoted(cell)} holds two payoffs: give each player a matrix")
        return formula
    return (
        _from_sympy(cell)
        if type(cell).__module__.startswith("sympy.")
        else as_number(cell, "the payoff")
    )


def _from_sympy(expression: Any) -> Formula:
    """By its tree, and not by its text, so that any symbol's name will do."""
    kind = type(expression).__name__
    if getattr(expression, "is_Symbol", False):
        return str(expression.name)
    if getattr(expression, "is_Rational", False):
        return Fraction(int(expression.p), int(expression.q))
    if kind in ("Float", "Pi", "Exp1"):
        return as_number(float(expression), "the payoff")
    if kind not in _FROM_SYMPY:
        raise InputError(f"SymPy's {kind} is not supported: use + - * / **, Min, Max and Abs")
    operation, operands = _FROM_SYMPY[kind], list(map(_from_sympy, expression.args))
    if operation in "+*":
        return reduce(lambda left, right: (operation, left, right), operands)
    return (operation, *operands)


def formula_text(formula: Formula, outer: int = 0) -> str:
    """Text that parses to the same value. `outer` is how tightly what is around it binds."""
    if not isinstance(formula, tuple):
        text = exact_text(formula) if isinstance(formula, Fraction) else str(formula)
        return f"({text})" if (text[0] == "-" and outer) or ("/" in text and outer > 2) else text
    operation, *operands = formula
    if operation in _FUNCTIONS:
        return f"{operation}({', '.join(map(formula_text, operands))})"
    level, (left, right) = _BINDING[operation], operands
    first = (
        ""
        if (operation, left) == ("-", 0)
        else formula_text(left, level + (operation == "^") if level > 1 else 0)
    )
    sign = f" {operation} " if level == 1 and first else operation
    text = first + sign + formula_text(right, level + 1)
    return f"({text})" if level < outer else text


def parse_formulas(text: str, names: Collection[str]) -> list[Formula]:
    """A cell's one formula, or its two: "a, b", "a; b" or "(a, b)"."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    tokens = _TOKEN.findall(plain_signs(text).removeprefix("="))
    if not tokens:
        raise InputError("the payoff is missing")
    try:
        return _Parser(tokens, names).cell()
    except InputError:
        if tokens[0] + tokens[-1] != "()" or not {",", ";"} & set(tokens):
            raise
        return _Parser(tokens[1:-1], names).cell()


class _Parser:
    def __init__(self, tokens: list[str], names: Collection[str]) -> None:
        self._tokens = ["", *reversed(["^" if token == "**" else token for token in tokens])]
        self._names = names
        self._depth = 0

    def cell(self) -> list[Formula]:
        formulas = self._list()
        self._expect("")
        if len(formulas) > 2:
            raise InputError("a cell holds one payoff or two")
        return formulas

    def _take(self, *choices: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in choices else None

    def _expect(self, token: str) -> None:
        if self._tokens[-1] != token:
            raise self._unexpected()
        self._take(")")

    def _unexpected(self) -> InputError:
        found = self._tokens[-1]
        return InputError(
            f"the formula has an unexpected {quoted(found)}"
            if found
            else "the formula ends too soon"
        )

    def _list(self) -> list[Formula]:
        formulas = [self._sum()]
        while self._take(",", ";"):
            formulas.append(self._sum())
        return formulas

    def _sum(self) -> Formula:
        formula = self._product()
        while operator := self._take("+", "-"):
            formula = _node(operator, formula, self._product())
        return formula

    def _product(self) -> Formula:
        formula = self._signed()
        while operator := self._take("*", "/"):
            formula = _node(operator, formula, self._signed())
        return formula

    def _signed(self) -> Formula:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(f"the formula is nested more than {MAX_DEPTH} deep")
        if sign := self._take("+", "-"):
            formula = _node(sign, Fraction(0), self._signed())
        else:
            formula = self._atom()
            formula = _node("^", formula, self._signed()) if self._take("^") else formula
        self._depth -= 1
        return formula

    def _atom(self) -> Formula:
        token = self._tokens[-1]
        if self._take("("):
            formula = self._sum()
        elif token.lower() in _FUNCTIONS and self._tokens[-2] == "(":
            del self._tokens[-2:]
            formula = _node(token.lower(), *self._list())
        elif token.isidentifier() and as_spelled_in(self._names, token) in self._names:
            return as_spelled_in(self._names, self._tokens.pop())
        elif token.isidentifier():
            raise InputError(
                f"{quoted(token)} is not a parameter: those given are "
                f"{listing(list(self._names), quoted)}"
            )
        elif re.match(r"\.?[0-9]", token):
            return Fraction(parse_number(self._tokens.pop()))
        else:
            raise self._unexpected()
        self._expect(")")
        return formula


def _node(operation: str, *operands: Formula) -> Formula:
    """Constants are worked out at once, so that 9**9**9 is refused as the file is read."""
    formula = (operation, *operands)
    return (
        formula
        if any(isinstance(operand, (str, tuple)) for operand in operands)
        else evaluate(formula, {})
    )
