"""Compiles an arithmetic expression over NumPy arrays into one SIMD loop, with no temporaries.

python examples/numpy_expressions.py "sqrt(x*x + y*y) if x < y else abs(x - y) / 2"
"""

import ast
import sys
from collections.abc import Callable
from typing import Any

import numpy

import tinsmith
from tinsmith import cg

LANES = 4
BINARY = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
COMPARES = {ast.Lt: "olt", ast.LtE: "ole", ast.Gt: "ogt", ast.GtE: "oge", ast.Eq: "oeq"}
FUNCTIONS = {"sqrt": "sqrt", "abs": "fabs", "min": "fmin", "max": "fmax", "floor": "floor"}


def compile_expression(text: str) -> Callable[..., Any]:
    """Return a function that takes the expression's variables by name, and broadcasts them."""
    tree = ast.parse(text, mode="eval").body
    names = sorted(
        {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} - {*FUNCTIONS}
    )
    params = {"count": cg.I64, "result": cg.Pointer(cg.F64)}
    params |= {f"in_{name}": cg.Pointer(cg.F64, readonly=True) for name in names}

    module = cg.Module("expression")
    with module.function("kernel", cg.VOID, params) as f:
        count, result, *inputs = [f.load(param) for param in f.params]
        whole = f.and_(count, -LANES)
        # The same code serves vectors, and then the few elements that are left over.
        for type, start, stop in [(cg.Vector(cg.F64, LANES), 0, whole), (cg.F64, whole, count)]:
            with f.for_range(start, stop, type.count or 1) as loop:
                out, *places = [
                    f.deref(f.ptradd(p, loop.index, 8), type) for p in [result, *inputs]
                ]
                variables = dict(zip(names, map(f.load, places), strict=True))
                f.store(out, emit(f, tree, type, variables))
    kernel = tinsmith.jit(module).kernel

    def evaluate(**arrays: Any) -> Any:
        broadcast = numpy.broadcast_arrays(*[arrays[name] for name in names])
        result = numpy.empty(broadcast[0].shape if broadcast else ())
        kernel(result.size, result, *[numpy.ascontiguousarray(a, float) for a in broadcast])
        return result

    return evaluate


def emit(f: cg.FunctionBuilder, node: ast.expr, type: cg.Type, variables: dict) -> cg.Value:
    def apply(operation: str, *operands: ast.expr) -> cg.Value:
        return getattr(f, operation)(*[emit(f, operand, type, variables) for operand in operands])

    match node:
        case ast.Constant(int() | float() as number):
            return f.const(type, number)
        case ast.Name(name):
            return variables[name]
        case ast.UnaryOp(ast.USub(), operand):
            return apply("fneg", operand)
        case ast.BinOp(left, operator, right) if operator.__class__ in BINARY:
            return apply(BINARY[operator.__class__], left, right)
        case ast.Compare(left, [operator], [right]) if operator.__class__ in COMPARES:
            return apply(COMPARES[operator.__class__], left, right)
        case ast.IfExp(condition, if_true, if_false):
            return apply("select", condition, if_true, if_false)
        case ast.Call(ast.Name(name), arguments) if name in FUNCTIONS:
            return apply(FUNCTIONS[name], *arguments)
    raise ValueError(f"cannot compile {ast.unparse(node)}")


if __name__ == "__main__":
    expression = sys.argv[1] if len(sys.argv) > 1 else "sqrt(x*x + y*y)"
    print(compile_expression(expression)(x=numpy.arange(7.0), y=4))
