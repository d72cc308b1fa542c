"""A vector of eight numbers for Numba, which has none of its own.

Each operation is a generic LLVM vector instruction, so it compiles for any CPU and rounds alike on
all of them. Vectors take `+ - * / < <= > >= == & |` and `abs`; a scalar operand is repeated.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from .grid import LANES

Vector: TypeAlias = Any
_Node: TypeAlias = Any  # a Numba type or an LLVM value
_INT32 = ir.IntType(32)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: _Node) -> None:
        self.dtype = dtype
        super().__init__(name=f"pt_numba_vector_{dtype}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: _Node, vector: _VectorType) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


_SINGLES, _DOUBLES, _MASK = map(_VectorType, (types.float32, types.float64, types.boolean))


class _Emitter:
    """Writes the instructions of one operation."""

    def __init__(self, context: _Node, builder: _Node, signature: _Node) -> None:
        self.context, self.ir, self.types = context, builder, signature.args
        self.result = signature.return_type

    def shuffle(self, first: _Node, second: _Node, picks: Any) -> _Node:
        order = list(picks)
        return self.ir.shuffle_vector(first, second, ir.VectorType(_INT32, len(order))(order))

    def vector(self, value: _Node, given: _Node, wanted: _VectorType) -> _Node:
        if isinstance(given, _VectorType):
            return value
        scalar = self.context.cast(self.ir, value, given, wanted.dtype)
        one = self.ir.insert_element(ir.VectorType(scalar.type, LANES)(None), scalar, _INT32(0))
        return self.shuffle(one, one, [0] * LANES)

    def operands(self, *values: _Node) -> list[_Node]:
        given = self.types[-len(values) :]
        return [self.vector(v, t, _common(*given)) for v, t in zip(values, given, strict=True)]

    def address(self, array: _Node, index: _Node, count: int, checked: bool = True) -> _Node:
        """Point at `count` elements of a C-contiguous array, honouring NUMBA_BOUNDSCHECK."""
        array_type, index_type = self.types[:2]
        if array_type.layout != "C":
            raise TypeError(f"vectors need a C-contiguous array, got {array_type}")
        view = self.context.make_array(array_type)(self.context, self.ir, array)
        several = isinstance(index_type, types.BaseTuple)
        parts = cgutils.unpack_tuple(self.ir, index) if several else [index]
        kinds = list(index_type) if several else [index_type]
        at = [self.context.cast(self.ir, *p, types.intp) for p in zip(parts, kinds, strict=True)]
        if checked and self.context.enable_boundscheck:
            shape = cgutils.unpack_tuple(self.ir, view.shape)
            last = self.ir.add(at[-1], at[-1].type(count - 1))
            for position, size in [*zip(at, shape, strict=True), (last, shape[-1])]:
                cgutils.do_boundscheck(self.context, self.ir, position, size)
        first = cgutils.get_item_pointer(self.context, self.ir, array_type, view, at)
        element = self.context.get_data_type(array_type.dtype)
        return self.ir.bitcast(first, ir.VectorType(element, count).as_pointer())

    def call(self, name: str, value: _Node) -> _Node:
        bits = 32 if value.type.element == ir.FloatType() else 64
        kind = ir.FunctionType(value.type, [value.type])
        function = cgutils.get_or_insert_function(self.ir.module, kind, f"{name}.v{LANES}f{bits}")
        return self.ir.call(function, [value])

    def doubles(self, value: _Node) -> _Node:
        wanted = ir.VectorType(ir.DoubleType(), value.type.count)
        if value.type == wanted:
            return value
        whole = isinstance(value.type.element, ir.IntType)
        return self.ir.sitofp(value, wanted) if whole else self.ir.fpext(value, wanted)

    def pick(self, comparison: str, first: _Node, second: _Node) -> _Node:
        return self.ir.select(self.ir.fcmp_ordered(comparison, first, second), first, second)

    def fold(self, value: _Node, combine: Callable[[_Node, _Node], _Node]) -> _Node:
        for half in (4, 2, 1):
            lower = self.shuffle(value, value, range(half))
            value = combine(lower, self.shuffle(value, value, range(half, 2 * half)))
        return self.ir.extract_element(value, _INT32(0))


def _common(*given: _Node) -> _VectorType:
    return next((t for t in given if isinstance(t, _VectorType)), _SINGLES)


def _operation(result: Callable[..., _Node]) -> Callable[[Callable[..., _Node]], Any]:
    """Turn `emit(emitter, *values)` into a function for kernels; `result` gives its type."""

    def define(emit: Callable[..., _Node]) -> Any:
        def operation(*_: Any) -> Any:
            raise TypeError(f"{emit.__name__} exists only in compiled code")

        operation.__name__ = operation.__qualname__ = emit.__name__
        type_callable(operation)(lambda _: result)
        lower_builtin(operation, types.VarArg(types.Any))(
            lambda context, builder, signature, values: emit(
                _Emitter(context, builder, signature), *values
            )
        )
        return operation

    return define


@_operation(lambda array, index: _VectorType(array.dtype))
def load(e: _Emitter, array: _Node, index: _Node) -> _Node:
    """Read eight neighbours."""
    return e.ir.load(e.address(array, index, LANES), align=1)


@_operation(lambda array, index, value: types.none)
def store(e: _Emitter, array: _Node, index: _Node, value: _Node) -> _Node:
    """Write eight neighbours."""
    value = e.vector(value, e.types[2], _VectorType(e.types[0].dtype))
    e.ir.store(value, e.address(array, index, LANES), align=1)
    return e.context.get_dummy_value()


@_operation(lambda array, index, stride: _DOUBLES)
def gather(e: _Emitter, array: _Node, index: _Node, stride: _Node) -> _Node:
    """Read eight numbers that lie `stride` apart, as float64."""
    result = ir.VectorType(e.context.get_data_type(e.types[0].dtype), LANES)(None)
    for lane in range(LANES):
        at = e.address(array, e.ir.add(index, e.ir.mul(stride, stride.type(lane))), 1)
        value = e.ir.extract_element(e.ir.load(at, align=1), _INT32(0))
        result = e.ir.insert_element(result, value, _INT32(lane))
    return e.doubles(result)


def group_summer(size: int) -> Any:
    """Make the operation that sums eight neighbouring groups of `size` numbers, in float64."""

    def sum_groups(e: _Emitter, array: _Node, index: _Node) -> _Node:
        run = e.ir.load(e.address(array, index, size * LANES), align=1)
        members = [e.shuffle(run, run, range(k, size * LANES, size)) for k in range(size)]
        total = e.doubles(members[0])
        for member in members[1:]:
            total = e.ir.fadd(total, e.doubles(member))
        return total

    return _operation(lambda array, index: _DOUBLES)(sum_groups)


@_operation(lambda array, index: types.none)
def prefetch(e: _Emitter, array: _Node, index: _Node) -> _Node:
    """Ask for a cache line early. An index outside the array is harmless."""
    at = e.ir.bitcast(e.address(array, index, 1, checked=False), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [at.type, _INT32, _INT32, _INT32])
    function = cgutils.get_or_insert_function(e.ir.module, kind, "llvm.prefetch.p0")
    e.ir.call(function, [at, _INT32(0), _INT32(2), _INT32(1)])  # read, keep in L2, data
    return e.context.get_dummy_value()


@_operation(lambda source, start, stride, target, to, spacing: types.none)
def transpose(e: _Emitter, *values: _Node) -> _Node:
    """Copy eight vectors `stride` apart to eight `spacing` apart, rows becoming columns."""
    source, start, stride, target, to, spacing = values

    def row(array: _Node, first: _Node, step: _Node, k: int) -> _Node:
        return e.address(array, e.ir.add(first, e.ir.mul(step, step.type(k))), LANES)

    rows = [e.ir.load(row(source, start, stride, k), align=1) for k in range(LANES)]
    for size in (1, 2, 4):  # swap the off-diagonal squares of each size
        upper = [k + LANES - size if k & size else k for k in range(LANES)]
        lower = [k + size for k in upper]
        for k in (k for k in range(LANES) if not k & size):
            pair = rows[k], rows[k + size]
            rows[k], rows[k + size] = e.shuffle(*pair, upper), e.shuffle(*pair, lower)
    e.types = e.types[3:]
    for k in range(LANES):
        e.ir.store(rows[k], row(target, to, spacing, k), align=1)
    return e.context.get_dummy_value()


@_operation(lambda value: _SINGLES)
def repeat(e: _Emitter, value: _Node) -> _Node:
    """Eight float32 copies of a number."""
    return e.vector(value, e.types[0], _SINGLES)


@_operation(lambda value: _DOUBLES)
def widen(e: _Emitter, value: _Node) -> _Node:
    """Convert to float64."""
    return e.doubles(value)


@_operation(lambda value: _SINGLES)
def narrow(e: _Emitter, value: _Node) -> _Node:
    """Round float64 to float32."""
    return e.ir.fptrunc(value, ir.VectorType(ir.FloatType(), LANES))


@_operation(lambda before, value: value)
def delayed(e: _Emitter, before: _Node, value: _Node) -> _Node:
    """The last of `before`, then the first seven of `value`."""
    return e.shuffle(before, value, range(LANES - 1, 2 * LANES - 1))


@_operation(lambda value: value)
def running_total(e: _Emitter, value: _Node) -> _Node:
    """Each lane plus all the lanes before it."""
    for shift in (1, 2, 4):
        earlier = e.shuffle(value.type(None), value, range(LANES - shift, 2 * LANES - shift))
        value = e.ir.fadd(value, earlier)
    return value


@_operation(lambda value: value)
def sqrt(e: _Emitter, value: _Node) -> _Node:
    """Square roots."""
    return e.call("llvm.sqrt", value)


@_operation(lambda first, second: _common(first, second))
def maximum(e: _Emitter, first: _Node, second: _Node) -> _Node:
    """The larger of each pair; `second` where either is NaN."""
    return e.pick(">", *e.operands(first, second))


@_operation(lambda first, second: _common(first, second))
def minimum(e: _Emitter, first: _Node, second: _Node) -> _Node:
    """The smaller of each pair; `second` where either is NaN."""
    return e.pick("<", *e.operands(first, second))


@_operation(lambda mask, yes, no: _common(yes, no))
def where(e: _Emitter, mask: _Node, yes: _Node, no: _Node) -> _Node:
    """Choose lane by lane."""
    return e.ir.select(mask, *e.operands(yes, no))


@_operation(lambda value, index: value.dtype)
def lane_of(e: _Emitter, value: _Node, index: _Node) -> _Node:
    """One lane, counted modulo eight."""
    return e.ir.extract_element(value, e.ir.and_(index, index.type(LANES - 1)))


@_operation(lambda value: value.dtype)
def total(e: _Emitter, value: _Node) -> _Node:
    """The sum of the lanes, in a fixed order."""
    return e.fold(value, e.ir.fadd)


@_operation(lambda value: value.dtype)
def largest(e: _Emitter, value: _Node) -> _Node:
    """The largest lane."""
    return e.fold(value, lambda first, second: e.pick(">", first, second))


@_operation(lambda value: value.dtype)
def smallest(e: _Emitter, value: _Node) -> _Node:
    """The smallest lane."""
    return e.fold(value, lambda first, second: e.pick("<", first, second))


@_operation(lambda mask: types.int64)
def bits(e: _Emitter, mask: _Node) -> _Node:
    """A comparison's results as an integer, lane 0 in the lowest bit."""
    return e.ir.zext(e.ir.bitcast(mask, ir.IntType(LANES)), ir.IntType(64))


@_operation(lambda value: types.int64)
def lowest_bit(e: _Emitter, value: _Node) -> _Node:
    """The place of the lowest set bit; 64 if there is none."""
    return e.ir.cttz(value, cgutils.false_bit)


def _define_operator(symbols: list[Any], emit: Callable[..., _Node], compares: bool) -> None:
    def result(first: _Node, second: _Node) -> _Node:
        vectors = {t for t in (first, second) if isinstance(t, _VectorType)}
        if len(vectors) != 1:
            return None
        return _MASK if compares else vectors.pop()

    def lower(context: _Node, builder: _Node, signature: _Node, values: _Node) -> _Node:
        return emit(builder, *_Emitter(context, builder, signature).operands(*values))

    for symbol in symbols:
        type_callable(symbol)(lambda _: result)
        for pair in [(_VectorType,) * 2, (_VectorType, types.Number), (types.Number, _VectorType)]:
            lower_builtin(symbol, *pair)(lower)


def _comparison(sign: str) -> Callable[..., _Node]:
    return lambda builder, first, second: builder.fcmp_ordered(sign, first, second)


for _name, _instruction in [
    ("add", "fadd"),
    ("sub", "fsub"),
    ("mul", "fmul"),
    ("truediv", "fdiv"),
    ("and", "and_"),
    ("or", "or_"),
]:
    _symbols = [getattr(operator, f"__{_name}__"), getattr(operator, f"i{_name}")]
    _define_operator(_symbols, getattr(ir.IRBuilder, _instruction), compares=False)
for _name, _sign in [("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "==")]:
    _define_operator([getattr(operator, _name)], _comparison(_sign), compares=True)

type_callable(abs)(lambda _: lambda value: value if isinstance(value, _VectorType) else None)
lower_builtin(abs, _VectorType)(
    lambda context, builder, signature, values: _Emitter(context, builder, signature).call(
        "llvm.fabs", *values
    )
)
