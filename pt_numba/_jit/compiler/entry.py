"""A kernel's entry point: it checks the arguments, releases the GIL, and boxes the result.

Doing that in Python would take longer than the kernels take on a short strip. It calls only
CPython's stable ABI, and reads only those fields of an array that NumPy 1 and 2 share, so one
object file serves all their releases.
"""

from typing import Any, TypeAlias

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from ..._data.arrays import Layout
from ..declarations import Parameter
from ..loader import CLASSES

Value: TypeAlias = Any  # of LLVM's

_INT, _SIZE, _OBJECT, _DOUBLE = ir.IntType(32), ir.IntType(64), cgutils.voidptr_t, ir.DoubleType()
# PyArrayObject, after the head that every object has.
_FIELDS = {
    "head": ir.ArrayType(ir.IntType(8), object.__basicsize__),
    "data": _OBJECT,
    "ndim": _INT,
    "shape": _SIZE.as_pointer(),
    "strides": _SIZE.as_pointer(),
    "base": _OBJECT,
    "dtype": _OBJECT,
    "flags": _INT,
}
_C_CONTIGUOUS, _ALIGNED, _WRITEABLE = 0x1, 0x100, 0x400
_PY_EQ = 2
_READERS = {
    int: ("PyLong_AsLongLong", _SIZE),
    float: ("PyFloat_AsDouble", _DOUBLE),
    bool: ("PyObject_IsTrue", _INT),
}


def numba_type(parameter: Parameter) -> Any:
    if not isinstance(parameter, Layout):
        return {int: types.int64, float: types.float64, bool: types.boolean}[parameter]
    element, order = numba.from_dtype(np.dtype(parameter.dtype)), "A" if parameter.strided else "C"
    return types.Array(element, parameter.ndim, order, readonly=parameter.strided)


def _described(layout: Layout) -> str:
    dtype = np.dtype(layout.dtype)
    kind = "an aligned" if layout.strided else "an aligned, writable and C-contiguous"
    return f"{kind} {layout.ndim}-d array of {'its own records' if dtype.names else dtype.name}"


class _Entry:
    """Writes `PyObject *entry(PyObject *constants, PyObject *arguments)`, both of them tuples."""

    def __init__(self, context: Any, symbol: str, name: str) -> None:
        self.context, self.name = context, name
        self.module = context.create_module(symbol)
        function = ir.Function(self.module, ir.FunctionType(_OBJECT, [_OBJECT] * 2), symbol)
        self.constants, self.arguments = function.args
        self.ir = ir.IRBuilder(function.append_basic_block())

    def call(self, name: str, result: Any, *values: Value) -> Value:
        kind = ir.FunctionType(result, [value.type for value in values])
        return self.ir.call(cgutils.get_or_insert_function(self.module, kind, name), values)

    def item(self, values: Value, index: int) -> Value:
        return self.call("PyTuple_GetItem", _OBJECT, values, _SIZE(index))

    def require(self, condition: Value, text: str, error: type = TypeError) -> None:
        with self.ir.if_then(self.ir.not_(condition), likely=False):
            message = self.context.insert_const_string(self.module, f"{self.name}: {text}")
            kind = self.item(self.constants, CLASSES.index(error))
            self.call("PyErr_SetString", ir.VoidType(), kind, message)
            self.ir.ret(_OBJECT(None))

    def equal(self, value: Value, number: int) -> Value:
        return self.ir.icmp_signed("==", value, value.type(number))

    def number(self, index: int, kind: type) -> Value:
        value = self.call(*_READERS[kind], self.item(self.arguments, index))
        with self.ir.if_then(cgutils.is_not_null(self.ir, self.call("PyErr_Occurred", _OBJECT))):
            self.ir.ret(_OBJECT(None))
        return self.equal(value, 1) if kind is bool else value

    def array(self, index: int, name: str, layout: Layout) -> Value:
        given, wrong = self.item(self.arguments, index), f"{name} must be {_described(layout)}"
        ndarray = self.item(self.constants, CLASSES.index(np.ndarray))
        self.require(self.equal(self.call("PyObject_IsInstance", _INT, given, ndarray), 1), wrong)
        struct = self.ir.bitcast(given, ir.LiteralStructType(_FIELDS.values()).as_pointer())
        field = {
            key: self.ir.load(cgutils.gep_inbounds(self.ir, struct, 0, at))
            for at, key in enumerate(_FIELDS)
        }
        flags = _ALIGNED if layout.strided else _ALIGNED | _C_CONTIGUOUS | _WRITEABLE
        self.require(self.equal(self.ir.and_(field["flags"], _INT(flags)), flags), wrong)
        self.require(self.equal(field["ndim"], layout.ndim), wrong)
        # This returns at once for one and the same object, which a dtype nearly always is.
        dtypes = field["dtype"], self.item(self.constants, len(CLASSES) + index)
        same = self.call("PyObject_RichCompareBool", _INT, *dtypes, _INT(_PY_EQ))
        self.require(self.equal(same, 1), wrong)
        return self._numba_array(field, layout)

    def _numba_array(self, field: dict[str, Value], layout: Layout) -> Value:
        array = self.context.make_array(numba_type(layout))(self.context, self.ir)
        shape, strides = (
            [self.ir.load(self.ir.gep(field[key], [_INT(axis)])) for axis in range(layout.ndim)]
            for key in ("shape", "strides")
        )
        data, size = (
            self.ir.bitcast(field["data"], array.data.type),
            np.dtype(layout.dtype).itemsize,
        )
        self.context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
        )
        return array._getvalue()

    def boxed(self, value: Value, kind: Any) -> Value:
        """None, a number or a tuple of numbers."""
        several = isinstance(kind, types.BaseTuple)
        kinds = list(kind) if several else [] if kind == types.none else [kind]
        values = cgutils.unpack_tuple(self.ir, value) if several else [value] * len(kinds)
        wide = [types.float64 if isinstance(k, types.Float) else types.int64 for k in kinds]
        codes = "".join("d" if k == types.float64 else "L" for k in wide)
        text = self.context.insert_const_string(self.module, f"({codes})" if several else codes)
        build = ir.FunctionType(_OBJECT, [text.type], var_arg=True)
        numbers = [self.context.cast(self.ir, *c) for c in zip(values, kinds, wide, strict=True)]
        return self.ir.call(ir.Function(self.module, build, "Py_BuildValue"), [text, *numbers])


def entry_module(symbol: str, name: str, parameters: dict[str, Parameter], result: Any) -> Any:
    """A module that defines `symbol`, for the function that Numba's `result` describes."""
    entry = _Entry(result.target_context, symbol, name)
    count = entry.call("PyTuple_Size", _SIZE, entry.arguments)
    entry.require(entry.equal(count, len(parameters)), f"takes {len(parameters)} arguments")
    values = [
        entry.array(index, key, kind) if isinstance(kind, Layout) else entry.number(index, kind)
        for index, (key, kind) in enumerate(parameters.items())
    ]
    thread = entry.call("PyEval_SaveThread", _OBJECT)
    status, value = entry.context.call_internal_no_propagate(
        entry.ir, result.fndesc, result.signature, values
    )
    entry.call("PyEval_RestoreThread", ir.VoidType(), thread)
    entry.require(status.is_ok, "an index or a range is out of bounds", IndexError)
    entry.ir.ret(entry.boxed(value, result.signature.return_type))
    # Numba's plain `njit` counts references, and would free an array that it owned. It owns none.
    free = ir.Function(
        entry.module, ir.FunctionType(ir.VoidType(), [_OBJECT]), "NRT_MemInfo_call_dtor"
    )
    ir.IRBuilder(free.append_basic_block()).ret_void()
    return entry.module
