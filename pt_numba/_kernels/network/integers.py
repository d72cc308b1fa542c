"""Wide vectors of whole numbers: values of 16 bits, and sums of 32."""

from ..._jit import Lanes, operation
from ..grid import WIDE
from ..simd import Emitter, Node
from .layout import VALUE_LIMIT, VALUE_ONE, WEIGHT_BITS

ROWS = 8  # of sums, of which `rows_at_once` are worked on together
_SUMS, _VALUES = Lanes("int32", WIDE), Lanes("int16", WIDE)


@operation(lambda: "int64")
def rows_at_once(e: Emitter) -> Node:
    """Eight with AVX-512, or else four: more would not stay in the registers.

    The operations below take eight rows in either case, and the compiler drops the spare ones.
    """
    return e.wide_sums()


def _apart(e: Emitter, row: int, pitch: Node) -> Node:
    """A row's distance from the first. A spare one repeats another, so that it can be read."""
    return e.ir.mul(pitch, e.ir.urem(pitch.type(row), e.wide_sums()))


@operation(lambda sums: [sums] * ROWS)
def eight_times(e: Emitter, sums: Node) -> Node:
    """Rows that start from the same biases."""
    return e.context.make_tuple(e.ir, e.result, [sums] * ROWS)


@operation(lambda biases, at: [_SUMS] * ROWS)
def load_rows(e: Emitter, biases: Node, at: Node) -> Node:
    """Rows that each start from their own."""
    starts = (e.ir.add(at, _apart(e, row, at.type(WIDE))) for row in range(ROWS))
    rows = [e.ir.load(e.address(biases, start, WIDE), align=1) for start in starts]
    return e.context.make_tuple(e.ir, e.result, rows)


@operation(lambda weights, at, values, pair, pitch, rows: rows)
def add_to_rows(e: Emitter, weights: Node, at: Node, *others: Node) -> Node:
    """To each sum of each row add its two weights times that row's pair of values.

    That is one instruction for a row on x86. Each waits for the last of its own row, so it takes
    several rows to keep the CPU busy. Their pairs are `pitch` values apart.
    """
    values, pair, pitch, rows = others
    widened = e.llvm.VectorType(e.int32, 2 * WIDE)
    factors = e.ir.load(e.address(weights, at, 2 * WIDE), align=1)
    e.types = e.types[2:]
    for row in range(rows.type.count):
        both = e.address(values, e.ir.add(pair, _apart(e, row, pitch)), 2)
        both = e.ir.load(e.ir.bitcast(both, e.int32.as_pointer()), align=1)
        repeated = e.ir.bitcast(e.repeated(both, WIDE), factors.type)
        products = e.ir.mul(e.ir.sext(factors, widened), e.ir.sext(repeated, widened))
        even, odd = (e.shuffle(products, products, range(first, 2 * WIDE, 2)) for first in (0, 1))
        sums = e.ir.add(e.ir.extract_value(rows, row), e.ir.add(even, odd))
        rows = e.ir.insert_value(rows, sums, row)
    return rows


@operation(lambda values, at, pitch, rows: None)
def store_rows(e: Emitter, values: Node, at: Node, pitch: Node, rows: Node) -> None:
    """Write each row of sums as values, `pitch` apart."""
    for row in range(rows.type.count):
        with e.ir.if_then(e.ir.icmp_signed("<", pitch.type(row), e.wide_sums())):
            to = e.address(values, e.ir.add(at, _apart(e, row, pitch)), WIDE)
            e.ir.store(_rectified(e, e.ir.extract_value(rows, row)), to, align=1)


def _rectified(e: Emitter, sums: Node) -> Node:
    """Scale sums back to values, from zero up to the limit."""
    values = e.ir.ashr(sums, sums.type([WEIGHT_BITS] * WIDE))
    for comparison, bound in ((">", 0), ("<", VALUE_LIMIT * VALUE_ONE)):
        bounds = sums.type([bound] * WIDE)
        values = e.ir.select(e.ir.icmp_signed(comparison, values, bounds), values, bounds)
    return e.ir.trunc(values, e.type_of(_VALUES))


@operation(lambda numbers: _VALUES)
def truncated(e: Emitter, numbers: Node) -> Node:
    """Floating-point numbers, which must fit, as values."""
    return e.ir.trunc(e.ir.fptosi(numbers, e.type_of(_SUMS)), e.type_of(_VALUES))


@operation(lambda first, second: _VALUES)
def add_values(e: Emitter, first: Node, second: Node) -> Node:
    """Their sums, up to the limit."""
    values, bounds = e.ir.add(first, second), first.type([VALUE_LIMIT * VALUE_ONE] * WIDE)
    return e.ir.select(e.ir.icmp_signed("<", values, bounds), values, bounds)
