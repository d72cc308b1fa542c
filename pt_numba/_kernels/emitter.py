"""The vector type, and what turns a few LLVM instructions into a function that kernels can call."""

from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from .grid import LANES

Node: TypeAlias = Any  # a Numba type or an LLVM value
INT32 = ir.IntType(32)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Node, lanes: int = LANES) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(name=f"pt_numba_vector_{lanes}_{dtype}")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Node, vector: VectorType) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


SINGLES, DOUBLES = VectorType(types.float32), VectorType(types.float64)


class Emitter:
    """Writes the instructions of one operation."""

    def __init__(self, context: Node, builder: Node, signature: Node) -> None:
        self.context, self.ir, self.types = context, builder, signature.args
        self.result = signature.return_type

    def shuffle(self, first: Node, second: Node, picks: Any) -> Node:
        order = list(picks)
        return self.ir.shuffle_vector(first, second, ir.VectorType(INT32, len(order))(order))

    def vector(self, value: Node, given: Node, wanted: VectorType) -> Node:
        if isinstance(given, VectorType):
            return value
        scalar = self.context.cast(self.ir, value, given, wanted.dtype)
        one = self.ir.insert_element(ir.VectorType(scalar.type, LANES)(None), scalar, INT32(0))
        return self.shuffle(one, one, [0] * wanted.lanes)

    def operands(self, *values: Node) -> list[Node]:
        given = self.types[-len(values) :]
        return [self.vector(v, t, common(*given)) for v, t in zip(values, given, strict=True)]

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

    def call(self, name: str, *values: Node) -> Node:
        vector = values[0].type
        bits = 32 if vector.element == ir.FloatType() else 64
        kind = ir.FunctionType(vector, [vector] * len(values))
        function = cgutils.get_or_insert_function(
            self.ir.module, kind, f"{name}.v{vector.count}f{bits}"
        )
        return self.ir.call(function, values)

    def doubles(self, value: Node) -> Node:
        wanted = ir.VectorType(ir.DoubleType(), value.type.count)
        if value.type == wanted:
            return value
        whole = isinstance(value.type.element, ir.IntType)
        return self.ir.sitofp(value, wanted) if whole else self.ir.fpext(value, wanted)

    def pick(self, comparison: str, first: Node, second: Node) -> Node:
        return self.ir.select(self.ir.fcmp_ordered(comparison, first, second), first, second)

    def fold(self, value: Node, combine: Callable[[Node, Node], Node]) -> Node:
        for half in (8, 4, 2, 1)[value.type.count == LANES :]:
            lower = self.shuffle(value, value, range(half))
            value = combine(lower, self.shuffle(value, value, range(half, 2 * half)))
        return self.ir.extract_element(value, INT32(0))


def common(*given: Node) -> VectorType:
    return next((t for t in given if isinstance(t, VectorType)), SINGLES)


def operation(result: Callable[..., Node]) -> Callable[[Callable[..., Node]], Any]:
    """Turn `emit(emitter, *values)` into a function for kernels; `result` gives its type."""

    def define(emit: Callable[..., Node]) -> Any:
        def stub(*_: Any) -> Any:
            raise TypeError(f"{emit.__name__} exists only in compiled code")

        stub.__name__ = stub.__qualname__ = emit.__name__
        type_callable(stub)(lambda _: result)
        lower_builtin(stub, types.VarArg(types.Any))(
            lambda context, builder, signature, values: emit(
                Emitter(context, builder, signature), *values
            )
        )
        return stub

    return define
