"""Runs a turn's pieces of code, as the cells of a notebook. It is part of the snapshot, with all that it imports."""

import ast
import importlib
import linecache
import random
import sys
import traceback

# The library comes as source, so each of these would cost a run tens of milliseconds.
for name in (
    "calendar collections csv dataclasses datetime decimal fractions functools io itertools json math pathlib re "
    "statistics string textwrap typing encodings.utf_8_sig _strptime codeop difflib _colorize unicodedata"
).split():
    importlib.import_module(name)

main = type(sys)("__main__")
runs = 0


def begin():
    """Makes a copy of the snapshot into an interpreter of its own."""
    random.seed()
    sys.modules["__main__"] = main
    sys.meta_path[:] = [finder for finder in sys.meta_path if type(finder).__name__ != "JsFinder"]
    for name in [name for name in sys.modules if name.partition(".")[0] in ("js", "pyodide_js")]:
        del sys.modules[name]


def execute(code, name):
    tree = ast.parse(code, name)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, name, "exec"), vars(main))

    # Models often end with a bare expression, as in a notebook.
    if last and (value := eval(compile(ast.Expression(last.value), name, "eval"), vars(main))) is not None:
        print(repr(value))


def report(fault):
    if isinstance(fault, ModuleNotFoundError):
        fault.__notes__ = ["Only the standard library is here, and nothing can be installed."]
    frames = traceback.TracebackException.from_exception(fault)
    own = [frame for frame in frames.stack if frame.filename != "<runner>"]
    frames.stack[:] = own if any(frame.filename.startswith("<run ") for frame in own) else []
    sys.stdout.flush()
    sys.stderr.write("".join(frames.format()))


def run(code):
    global runs
    runs += 1
    name = f"<run {runs}>"
    linecache.cache[name] = (len(code), None, code.splitlines(True), name)
    try:
        execute(code, name)
        return "ok"
    except MemoryError:
        return "memory"
    except BaseException as fault:
        if isinstance(fault, SystemExit) and fault.code in (None, 0):
            return "ok"
        report(fault)
        return "error"
    finally:
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        sys.stdout.flush()
        sys.stderr.flush()
