"""What programs can rely on: names, arguments, fields, commands, flags and JSON keys.

To record a release, run this file with the Python of an environment in which that release is installed:

    python -P tests/surface.py > tests/data/releases/VERSION.json
"""

import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from importlib import import_module
from pathlib import Path

import click

from hzexact._cli import cli, run

MODULES = ["hzexact", *(f"hzexact.{name}" for name in ("catalog", "lp", "plot", "reductions", "symbolic", "testing"))]
PROTOCOLS = (
    "bool len iter getitem contains float int complex hash eq lt le gt ge neg pos abs floor ceil round format "
    "add radd sub rsub mul rmul truediv rtruediv pow"
)
SPECIAL = {f"__{name}__" for name in PROTOCOLS.split()} | {"_repr_html_", "_repr_latex_", "_sympy_"}

FILES = {
    "market.json": {"utilities": [[1, 0], [1, 0]], "expect": {"all_prices": [[2, 0]]}},
    "family.json": {"utilities": [[1, 1], [1, 0]]},
    "with-t.json": {"utilities": [["t", 1], [0, 1]], "parameter": {"name": "t", "range": "(0, 2)"}},
    "family-t.json": {"utilities": [[1, 1], [0, "t"]], "parameter": {"name": "t", "range": "(0, 1)"}},
    "right.json": {"prices": [2, 0], "allocation": [["1/2", "1/2"], ["1/2", "1/2"]]},
    "wrong.json": {"prices": [2, 0], "allocation": [[1, 0], [0, 1]]},
    "uncleared.json": {"prices": [2, 0], "allocation": [[1, 0], [1, 0]]},
    "prices.json": {"prices": [1, 0]},
    "game.json": {"nodes": ["u", "v"], "edges": [["u", "v"]]},
    "formula.cnf": "p cnf 3 2\n1 2 3 0\n-1 2 3 0\n",
}
COMMANDS = [  # each is run with --json
    "solve market.json",
    "solve family.json --ranges --unnormalized",
    "solve with-t.json",
    "solve family-t.json",
    "verify market.json right.json --fairness",
    "verify market.json wrong.json",
    "verify family.json wrong.json --eps 1/10",
    "verify market.json uncleared.json",
    "verify market.json prices.json",
    "verify with-t.json right.json",
    "verify with-t.json prices.json",
    "verify with-t.json wrong.json",
    "verify market.json prices.json --rounded",
    "prove market.json p_1<2",
    "prove market.json p_1<3 --eps 1/10",
    "prove with-t.json t<1",
    "extremes family.json p_1",
    "demand market.json --prices 2,0",
    "demand with-t.json --prices 0,2",
    "find market.json",
    "lottery market.json right.json",
    "lottery market.json right.json --draw --seed 1",
    "check market.json",
    "census 1x1 --values 0",
    "catalog",
    "catalog disconnected",
    "reduce game game.json --strategies 0,1/2 --kappa 1/4",
    "reduce game game.json --strategies 0,1 --kappa 1/4",
    "reduce threshold game.json --m 2",
    "reduce threshold game.json --m 2 --solve --kappa 1/4",
    "reduce sat formula.cnf",
    "reduce sat formula.cnf --solve",
    "reduce pad market.json --copies 2",
]
RESULTS = [  # for fields that only an instance has, classes without a public name, and JSON that no command prints
    "Market([[1]])",
    "NotFound('')",
    "exact('sqrt(2)')",
    "(with_t := ParametricMarket([[1, 1], [0, 't']], parameter='t', range='(0, 1)'))",
    "(regime := solve(with_t).regimes[0])",
    "regime.components[0]",
    "regime.components[0].pieces[0]",
    "demand(with_t, [0, 2]).regimes[0].agents[0]",
    "verify(with_t, [2, 0], [[1, 0], [0, 1]]).regimes[0].violations[0]",
    "(component := solve(Market([[1, 1], [1, 0]])).components[0])",
    "component.pieces[0]",
    "component.pieces[0].family",
    "component.welfare_range()",
    "(cases := symbolic.demand([1, 0], ['p', 0], 'p > 0'))",
    "cases[0]",
    "(gadget := symbolic.gadget({'A': (1, {'G': 1})}, {'G': 's'}, assuming='0 < s < 1'))",
    "gadget[0]",
    "symbolic.expand('1/(1 + 1/m)', 'm', 2)",
    "symbolic.prove('x > 0')",
    "solve(Market([[1]]))",
    "verify(Market([[1]]), [0], [[1]])",
    "prove(with_t, 't < 1/2').holds_on[0]",
    "reductions.ThresholdGame(['u', 'v'], [('u', 'v')])",
    "reductions.CNF([(1, 2, 3)])",
]


def parameters(function):
    """Each as its name, its kind, and its default if it has one."""
    return [
        [own.name, own.kind.name, *([] if own.default is own.empty else [repr(own.default)])]
        for own in inspect.signature(function).parameters.values()
    ]


def members(value):
    """The public attributes of a class or an instance. A method comes with its parameters."""
    kind = value if isinstance(value, type) else type(value)
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    found = {}
    for name in sorted({*dir(value), *fields}):
        member = getattr(kind, name, None)
        if not name.startswith("_"):
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            found[name] = parameters(member) if is_method else None
        elif name in SPECIAL and member not in (None, getattr(object, name, None)):
            found[name] = None
    return {name: own for name, own in found.items() if not hasattr(BaseException, name) or name in SPECIAL}


def names():
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, entry = getattr(module, name), {}
            if isinstance(value, type):
                entry["members"] = members(value)
                if issubclass(value, Exception):
                    entry["bases"] = [base.__name__ for base in value.__mro__]
            if inspect.isfunction(getattr(value, "__init__", None) if isinstance(value, type) else value):
                given = parameters(value)
                required = [parameter for parameter, _, *default in given if not default]
                if not any(
                    parameter.startswith("_") for parameter in required
                ):  # or else only the package itself makes one
                    entry["parameters"] = given
            found[f"{module.__name__}.{name}"] = entry
    return found


def commands(command=cli, name="hzexact"):
    """For each command: its arguments in order, and its flags, with whether each takes a value."""
    context = click.Context(command)
    given = command.get_params(context)
    options = [own for own in given if isinstance(own, click.Option)]
    found = {
        name: {
            "arguments": [[own.required, own.nargs] for own in given if isinstance(own, click.Argument)],
            "flags": {flag: not own.is_flag for own in options for flag in (*own.opts, *own.secondary_opts)},
            "required": [own.opts[0] for own in options if own.required],
            "choices": [f"{own.opts[0]} {choice}" for own in options for choice in getattr(own.type, "choices", ())],
        }
    }
    if isinstance(command, click.Group):
        for word in command.list_commands(context):
            found |= commands(command.get_command(context, word), f"{name} {word}")
    return found


def keys(data, path=""):
    """The path of every key, as in .components[].prices."""
    if isinstance(data, dict):
        return {own for key, value in data.items() for own in (f"{path}.{key}", *keys(value, f"{path}.{key}"))}
    if isinstance(data, list):
        return {own for value in data for own in keys(value, f"{path}[]")}
    return set()


def output(command):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, content in FILES.items():
            Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
        with contextlib.redirect_stdout(printed := io.StringIO()):
            code = run([*command.split(), "--json"])
    return {"code": code, "keys": sorted(keys(json.loads(printed.getvalue())))}


def results(expressions):
    """The members and JSON keys of each expression's value. An expression may name its value for later ones."""
    scope, found = {}, {}
    exec("from hzexact import *; from hzexact import reductions, symbolic", scope)
    for expression in expressions:
        value = eval(expression, scope)
        data = json.loads(value.to_json()) if hasattr(value, "to_json") else None
        found[expression] = {"members": members(value), "keys": sorted(keys(data))}
    return found


if __name__ == "__main__":
    parts = {
        "names": names(),
        "commands": commands(),
        "output": {command: output(command) for command in COMMANDS},
        "results": results(RESULTS),
    }
    blocks = []
    for part, entries in parts.items():  # a line for each entry
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        blocks.append(f' "{part}": {{\n{lines}\n }}')
    print("{\n" + ",\n".join(blocks) + "\n}")
