"""A payoff may be a formula, such as (V-C)/2. It is parsed here, and never passed to `eval`.

A parsed formula is a tree of tuples, so (V-C)/2 becomes ("/", ("-", "V", "C"), Fraction(2)). A
minus sign in front is a subtraction from 0.

At V = 1 and C = 4, `evaluate` works that tree out from its leaves up, and gives -3/2. Powers bind
more tightly than a sign, so -V^2 is ("-", 0, ("^", "V", 2)). Parts with no parameter are worked out
as they are read, so 2*3*V is ("*", 6, "V"). A cell is one entry of a payoff table, and may hold a
formula for each of two players.
"""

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

# These are far more than a typed cell needs, and are within Python's limit on recursion.
MAX_LENGTH = 500
MAX_DEPTH = 50

# A formula is a number, a parameter's name, or (operation, operand, ...).
Formula = Any

# A decimal digit is worth about 10/3 bits.
_MAX_BITS = MAX_DIGITS * 10 // 3
# A token is a number, a name, ** or any other single character.
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?|[^\W\d]\w*|\*\*|\S")
_TOO_LARGE = f"a value has more than {MAX_DIGITS:,} digits, the limit for one number"


class DividesByZero(InputError):
    """A formula has a pole at these values."""


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _power(base: Any, exponent: Any) -> Any:
    """Raise to a power, exactly if the base is a fraction and the exponent is whole."""
    if not all(isinstance(operand, Number) for operand in (base, exponent)):
        return base**exponent  # A parameter that is left as a symbol has its own `**`.
    are_fractions = isinstance(base, Fraction) and isinstance(exponent, Fraction)
    if not are_fractions or exponent.denominator != 1:
        return math.pow(base, exponent)
    # The power has at least this many bits, so a huge one is refused before it is worked out.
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

# An operator with a higher level binds more tightly.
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
    """Return the formula's value, where `point` gives the value of each parameter.

    The value is exact, unless exp, log, sqrt or a fractional power makes it a float.
    """
    if isinstance(formula, str):
        value = point[formula]
        return Fraction(value) if isinstance(value, (Rational, float)) else value
    if not isinstance(formula, tuple):
        return formula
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
    """Return the words that would be parameters if this text were a formula."""
    tokens = _TOKEN.findall(plain_signs(text[:MAX_LENGTH]))
    names = []
    for token, following in pairwise([*tokens, ""]):
        is_call = token.lower() in _FUNCTIONS and following == "("
        if token.isidentifier() and not is_call:
            names.append(token)
    return names


def names_in(formula: Formula) -> list[str]:
    """Return the formula's parameters in order of appearance, with any repeats."""
    if isinstance(formula, tuple):
        return [name for operand in formula[1:] for name in names_in(operand)]
    return [formula] if isinstance(formula, str) else []


def as_formula(cell: object) -> Formula:
    """Make a formula from a number, the text of one formula, or a SymPy expression."""
    if isinstance(cell, str):
        formula, *more = parse_formulas(cell, names_in_text(cell))
        if more:
            raise InputError(f"{quoted(cell)} holds two payoffs: give each player a matrix")
        return formula
    if type(cell).__module__.startswith("sympy."):
        return _from_sympy(cell)
    return as_number(cell, "the payoff")


def _from_sympy(expression: Any) -> Formula:
    """Convert an expression by its tree, and not by its text, so that any symbol's name will do."""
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
    if operation in ("+", "*"):  # SymPy's take any number of operands, and ours take two.
        return reduce(lambda left, right: (operation, left, right), operands)
    return (operation, *operands)


def formula_text(formula: Formula, outer: int = 0) -> str:
    """Return text that parses to the same value.

    `outer` is the level in `_BINDING` that the text must reach, or else be put in brackets.
    """
    if not isinstance(formula, tuple):
        text = exact_text(formula) if isinstance(formula, Fraction) else str(formula)
        # A negative number or a fraction is written with an operator, so it may need brackets.
        needs_brackets = (text[0] == "-" and outer > 0) or ("/" in text and outer > _BINDING["/"])
        return f"({text})" if needs_brackets else text
    operation, *operands = formula
    if operation in _FUNCTIONS:
        return f"{operation}({', '.join(map(formula_text, operands))})"
    level = _BINDING[operation]
    left, right = operands
    if operation == "-" and left == 0:
        start = "-"
    elif operation in ("+", "-"):
        start = f"{formula_text(left)} {operation} "
    elif operation == "^":  # Powers group from the right, so (a^b)^c keeps its brackets.
        start = formula_text(left, level + 1) + operation
    else:
        start = formula_text(left, level) + operation
    text = start + formula_text(right, level + 1)
    return f"({text})" if level < outer else text


def parse_formulas(text: str, names: Collection[str], longest: int = MAX_LENGTH) -> list[Formula]:
    """Parse a cell's one formula, or its two: "a, b", "a; b" or "(a, b)".

    `names` are the parameters that they may use.
    """
    if len(text) > longest:
        raise InputError(f"the formula is longer than the limit of {longest:,} characters")
    # A spreadsheet's formula starts with an equals sign.
    tokens = _TOKEN.findall(plain_signs(text).removeprefix("="))
    if not tokens:
        raise InputError("the payoff is missing")
    try:
        return _Parser(tokens, names).cell()
    except InputError:
        # The grammar has no rule for "(a, b)", so that is tried again without its brackets. They
        # cannot be dropped at the start, since "(a), (b)" also begins and ends with one.
        is_in_brackets = tokens[0] == "(" and tokens[-1] == ")"
        has_separator = "," in tokens or ";" in tokens
        if not (is_in_brackets and has_separator):
            raise
        return _Parser(tokens[1:-1], names).cell()


class _Parser:
    """This parses by recursive descent, with one method for each line of the grammar.

        list      sums, with , or ; between them
        sum       products, with + or - between them
        product   signeds, with * or / between them
        signed    + signed, - signed, atom, or atom ^ signed
        atom      (sum), function(list), a parameter, or a number

    The tokens are kept in reverse, so that the next one is the last. The token "" marks the end.
    """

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
        """Remove and return the next token if it is one of the choices, or else return None."""
        return self._tokens.pop() if self._tokens[-1] in choices else None

    def _expect(self, token: str) -> None:
        """Require a closing bracket, which is removed, or the end of the text, which stays."""
        if self._tokens[-1] != token:
            raise self._unexpected()
        self._take(")")

    def _unexpected(self) -> InputError:
        token = self._tokens[-1]
        if not token:
            return InputError("the formula ends too soon")
        return InputError(f"the formula has an unexpected {quoted(token)}")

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
            if self._take("^"):
                formula = _node("^", formula, self._signed())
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
    """Build one node. Constants are worked out at once, so 9**9**9 is refused as it is read."""
    formula = (operation, *operands)
    has_parameters = any(isinstance(operand, (str, tuple)) for operand in operands)
    return formula if has_parameters else evaluate(formula, {})
