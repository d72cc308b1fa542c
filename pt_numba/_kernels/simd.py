"""A vector of eight numbers, or of sixteen, for Numba, which has none of its own.

Each operation is a generic LLVM vector instruction, so it compiles for any CPU and rounds alike on
all of them. Vectors take `+ - * / < <= > >= == & |` and `abs`; a scalar operand is repeated.
"""

from typing import TYPE_CHECKING, Any, TypeAlias

from .._jit import Lanes, operation
from .grid import LANES, WIDE

if TYPE_CHECKING:
    from .._jit.compiler.vectors import Emitter as Emitter
else:
    Emitter = object  # the real one imports Numba

Vector: TypeAlias = Any
Node: TypeAlias = Any  # an LLVM value
SINGLES, DOUBLES = Lanes("float32", LANES), Lanes("float64", LANES)


def _common(*given: Any) -> Any:
    """The type of the first vector among the arguments."""
    return next((kind for kind in given if hasattr(kind, "lanes")), SINGLES)


@operation(lambda array, index: Lanes(array.dtype, LANES))
def load(e: Emitter, array: Node, index: Node) -> Node:
    """Read eight neighbours."""
    return e.ir.load(e.address(array, index, LANES), align=1)


@operation(lambda array, index: Lanes(array.dtype, WIDE))
def load_wide(e: Emitter, array: Node, index: Node) -> Node:
    """Read sixteen neighbours."""
    return e.ir.load(e.address(array, index, WIDE), align=1)


@operation(lambda array, index, value: None)
def store(e: Emitter, array: Node, index: Node, value: Node) -> None:
    """Write a vector, or eight copies of a number."""
    value = e.vector(value, e.types[2], Lanes(e.types[0].dtype, LANES))
    e.ir.store(value, e.address(array, index, value.type.count), align=1)


@operation(lambda array, index, stride: DOUBLES)
def gather(e: Emitter, array: Node, index: Node, stride: Node) -> Node:
    """Read eight numbers that lie `stride` apart, as float64."""
    result = e.type_of(Lanes(e.types[0].dtype, LANES))(None)
    for lane in range(LANES):
        at = e.address(array, e.ir.add(index, e.ir.mul(stride, stride.type(lane))), 1)
        value = e.ir.extract_element(e.ir.load(at, align=1), e.int32(0))
        result = e.ir.insert_element(result, value, e.int32(lane))
    return e.doubles(result)


def group_summer(size: int, leads: int = 1) -> Any:
    """Make the operation that sums eight neighbouring groups of `size` numbers, in float64.

    Its caller must have found that the array is one of so many interleaved leads.
    """

    def sum_groups(e: Emitter, array: Node, index: Node) -> Node:
        e.address(array, e.ir.add(index, index.type(size * LANES - 1)), 1)  # for its bounds check
        # In two halves that overlap: the other lead's last sample may lie beyond the array.
        half, spare = size * LANES * leads // 2, leads - 1
        first = e.address(array, index, 1)
        kind = e.llvm.VectorType(first.type.pointee.element, half).as_pointer()
        first = e.ir.bitcast(first, first.type.pointee.element.as_pointer())
        starts = first, e.ir.gep(first, [e.int32(half - spare)])
        early, late = [e.ir.load(e.ir.bitcast(start, kind), align=1) for start in starts]
        places = [at + spare * (at >= half) for at in range(0, 2 * half, leads)]
        members = [e.shuffle(early, late, places[k::size]) for k in range(size)]
        total = e.doubles(members[0])
        for member in members[1:]:
            total = e.ir.fadd(total, e.doubles(member))
        return total

    return operation(lambda array, index: DOUBLES)(sum_groups)


@operation(lambda array, index: None)
def prefetch(e: Emitter, array: Node, index: Node) -> None:
    """Ask for a cache line early. An index outside the array is harmless."""
    at = e.ir.bitcast(e.address(array, index, 1, checked=False), e.type_of("voidptr"))
    hints = map(e.int32, (0, 3, 1))  # read, keep in all caches, data
    e.intrinsic("llvm.prefetch.p0", e.llvm.VoidType(), at, *hints)


@operation(lambda source, start, stride, target, to, spacing: None)
def transpose(e: Emitter, *values: Node) -> None:
    """Copy eight vectors `stride` apart to eight `spacing` apart, rows becoming columns."""
    source, start, stride, target, to, spacing = values

    def row(array: Node, first: Node, step: Node, k: int) -> Node:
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


@operation(lambda value: SINGLES)
def repeat(e: Emitter, value: Node) -> Node:
    """Eight float32 copies of a number."""
    return e.vector(value, e.types[0], SINGLES)


@operation(lambda: Lanes("float32", WIDE))
def wide_zeros(e: Emitter) -> Node:
    """Sixteen float32 zeros."""
    return e.type_of(e.result)(None)


@operation(lambda value: DOUBLES)
def widen(e: Emitter, value: Node) -> Node:
    """Convert to float64."""
    return e.doubles(value)


@operation(lambda value: SINGLES)
def narrow(e: Emitter, value: Node) -> Node:
    """Round float64 to float32."""
    return e.ir.fptrunc(value, e.type_of(SINGLES))


def slider(start: int) -> Any:
    """Make the operation that cuts one vector out of two in a row, from a lane on."""

    def slide(e: Emitter, first: Node, second: Node) -> Node:
        lanes = first.type.count
        return e.shuffle(first, second, range(start % lanes, start % lanes + lanes))

    return operation(lambda first, second: first)(slide)


delayed = slider(-1)  # the last lane of the first vector, then the second


@operation(lambda value: value)
def running_total(e: Emitter, value: Node) -> Node:
    """Each lane plus all the lanes before it."""
    for shift in (1, 2, 4):
        earlier = e.shuffle(value.type(None), value, range(LANES - shift, 2 * LANES - shift))
        value = e.ir.fadd(value, earlier)
    return value


@operation(lambda value: value)
def sqrt(e: Emitter, value: Node) -> Node:
    """Square roots."""
    return e.call("llvm.sqrt", value)


@operation(lambda first, second, addend: _common(first, second, addend))
def multiply_add(e: Emitter, *values: Node) -> Node:
    """One instruction where the CPU has it. It then rounds once, so the detector never uses it."""
    return e.call("llvm.fmuladd", *e.operands(*values))


@operation(lambda first, second: _common(first, second))
def maximum(e: Emitter, first: Node, second: Node) -> Node:
    """The larger of each pair; `second` where either is NaN."""
    return e.pick(">", *e.operands(first, second))


@operation(lambda first, second: _common(first, second))
def minimum(e: Emitter, first: Node, second: Node) -> Node:
    """The smaller of each pair; `second` where either is NaN."""
    return e.pick("<", *e.operands(first, second))


@operation(lambda mask, yes, no: _common(yes, no))
def where(e: Emitter, mask: Node, yes: Node, no: Node) -> Node:
    """Choose lane by lane."""
    return e.ir.select(mask, *e.operands(yes, no))


@operation(lambda value, index: value.dtype)
def lane_of(e: Emitter, value: Node, index: Node) -> Node:
    """One lane, counted modulo eight."""
    return e.ir.extract_element(value, e.ir.and_(index, index.type(LANES - 1)))


@operation(lambda value: value.dtype)
def total(e: Emitter, value: Node) -> Node:
    """The sum of the lanes, in a fixed order."""
    return e.fold(value, e.ir.fadd)


@operation(lambda value: value.dtype)
def largest(e: Emitter, value: Node) -> Node:
    """The largest lane."""
    return e.fold(value, lambda first, second: e.pick(">", first, second))


@operation(lambda value: value.dtype)
def smallest(e: Emitter, value: Node) -> Node:
    """The smallest lane."""
    return e.fold(value, lambda first, second: e.pick("<", first, second))


@operation(lambda mask: "int64")
def bits(e: Emitter, mask: Node) -> Node:
    """A comparison's results as an integer, lane 0 in the lowest bit."""
    return e.ir.zext(e.ir.bitcast(mask, e.llvm.IntType(mask.type.count)), e.llvm.IntType(64))


@operation(lambda array, index: "boolean")
def any_set(e: Emitter, array: Node, index: Node) -> Node:
    """Whether any of sixteen bytes is not zero."""
    whole = e.ir.bitcast(
        e.ir.load(e.address(array, index, WIDE), align=1), e.llvm.IntType(8 * WIDE)
    )
    return e.ir.icmp_unsigned("!=", whole, whole.type(0))


@operation(lambda value: "int64")
def lowest_bit(e: Emitter, value: Node) -> Node:
    """The place of the lowest set bit; 64 if there is none."""
    return e.ir.cttz(value, e.llvm.IntType(1)(0))
