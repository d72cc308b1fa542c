"""Numba's type for a vector, its operators, and the emitter that operations write through."""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, signature
from numba.extending import lower_builtin, models, register_model, type_callable, typeof_impl

from ..declarations import Lanes, Operation

Node: TypeAlias = Any  # a Numba type or an LLVM value


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Node, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(name=f"pt_numba_vector_{lanes}_{dtype}")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Node, vector: VectorType) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def _numba_type(declared: Any) -> Node:
    """See `operation`."""
    if isinstance(declared, Lanes):
        return VectorType(_numba_type(declared.dtype), declared.lanes)
    if isinstance(declared, list):
        return types.Tuple([_numba_type(member) for member in declared])
    if isinstance(declared, str):
        return getattr(types, declared)
    return types.none if declared is None else declared


WIDE_SUMS = "pt_numba_wide_sums"


class Emitter:
    """Writes the instructions of one operation. `ir` is LLVM's builder, and `llvm` its types."""

    llvm = ir
    int32 = ir.IntType(32)

    def __init__(self, context: Node, builder: Node, signature: Node) -> None:
        self.context, self.ir, self.types = context, builder, signature.args
        self.result = signature.return_type

    def type_of(self, declared: Any) -> Node:
        """LLVM's type for `Lanes`, or for a number."""
        return self.context.get_value_type(_numba_type(declared))

    def wide_sums(self) -> Node:
        """`Level.wide_sums`. A weak constant, so that each level can put its own in place."""
        module, kind = self.ir.module, ir.IntType(64)
        if (constant := module.globals.get(WIDE_SUMS)) is None:
            constant = ir.GlobalVariable(module, kind, WIDE_SUMS)
            constant.linkage, constant.global_constant, constant.initializer = "weak", True, kind(4)
        return self.ir.load(constant)

    def shuffle(self, first: Node, second: Node, picks: Any) -> Node:
        order = list(picks)
        return self.ir.shuffle_vector(first, second, ir.VectorType(self.int32, len(order))(order))

    def repeated(self, number: Node, lanes: int) -> Node:
        one = self.ir.insert_element(ir.VectorType(number.type, 1)(None), number, self.int32(0))
        return self.shuffle(one, one, [0] * lanes)

    def vector(self, value: Node, given: Node, wanted: Any) -> Node:
        """A vector as it is, and a number converted and repeated."""
        if isinstance(given, VectorType):
            return value
        number = self.context.cast(self.ir, value, given, _numba_type(wanted.dtype))
        return self.repeated(number, wanted.lanes)

    def operands(self, *values: Node) -> list[Node]:
        """The operation's last arguments, all of the type of the first vector among them."""
        given = self.types[-len(values) :]
        wanted = next((kind for kind in given if isinstance(kind, VectorType)), self.result)
        return [self.vector(v, kind, wanted) for v, kind in zip(values, given, strict=True)]

    def address(self, array: Node, index: Node, count: int, checked: bool = True) -> Node:
        """Point at `count` elements of an array, honouring NUMBA_BOUNDSCHECK."""
        array_type, index_type = self.types[:2]
        if array_type.layout != "C" and count > 1:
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

    def intrinsic(self, name: str, result: Node, *values: Node) -> Node:
        kind = ir.FunctionType(result, [value.type for value in values])
        return self.ir.call(cgutils.get_or_insert_function(self.ir.module, kind, name), values)

    def call(self, name: str, *values: Node) -> Node:
        """One of LLVM's functions of floating-point vectors."""
        vector = values[0].type
        bits = 32 if vector.element == ir.FloatType() else 64
        return self.intrinsic(f"{name}.v{vector.count}f{bits}", vector, *values)

    def doubles(self, value: Node) -> Node:
        wanted = ir.VectorType(ir.DoubleType(), value.type.count)
        if value.type == wanted:
            return value
        whole = isinstance(value.type.element, ir.IntType)
        return self.ir.sitofp(value, wanted) if whole else self.ir.fpext(value, wanted)

    def pick(self, comparison: str, first: Node, second: Node) -> Node:
        return self.ir.select(self.ir.fcmp_ordered(comparison, first, second), first, second)

    def fold(self, value: Node, combine: Callable[[Node, Node], Node]) -> Node:
        """Combine the two halves of a vector, until one lane is left."""
        while (half := value.type.count // 2) > 0:
            lower = self.shuffle(value, value, range(half))
            value = combine(lower, self.shuffle(value, value, range(half, 2 * half)))
        return self.ir.extract_element(value, self.int32(0))


@cache
def _operation_type(operation: Operation) -> Node:
    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = operation.function

        def generic(self, given: Any, _: Any) -> Any:
            arguments = [types.unliteral(kind) for kind in given]
            return signature(_numba_type(operation.result(*arguments)), *arguments)

    def emit(context: Node, builder: Node, called: Node, values: Node) -> Node:
        value = operation.function(Emitter(context, builder, called), *values)
        return context.get_dummy_value() if value is None else value

    lower_builtin(operation.function, types.VarArg(types.Any))(emit)
    return types.Function(Typing)


typeof_impl.register(Operation)(lambda operation, _: _operation_type(operation))


def _define_operator(symbols: list[Any], emit: Callable[..., Node], compares: bool) -> None:
    def result(first: Node, second: Node) -> Node:
        vectors = {t for t in (first, second) if isinstance(t, VectorType)}
        if len(vectors) != 1:
            return None
        vector = vectors.pop()
        return VectorType(types.boolean, vector.lanes) if compares else vector

    def lower(context: Node, builder: Node, signature: Node, values: Node) -> Node:
        return emit(builder, *Emitter(context, builder, signature).operands(*values))

    for symbol in symbols:
        type_callable(symbol)(lambda _: result)
        for pair in [(VectorType,) * 2, (VectorType, types.Number), (types.Number, VectorType)]:
            lower_builtin(symbol, *pair)(lower)


def _comparison(sign: str) -> Callable[..., Node]:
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

type_callable(abs)(lambda _: lambda value: value if isinstance(value, VectorType) else None)
lower_builtin(abs, VectorType)(
    lambda context, builder, signature, values: Emitter(context, builder, signature).call(
        "llvm.fabs", *values
    )
)
