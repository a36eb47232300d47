"""Runs under wine, and does for the interpreted VBA what Excel's process would: one request or reply per line.

VARIANTs are built and read by hand, so that the types on the wire are Excel's and not pywin32's.
"""

import ctypes
import json
import os
import sys
import time
from ctypes import POINTER, byref, c_double, c_int32, c_uint, c_void_p, c_wchar_p
from pathlib import Path

EMPTY, LONG, DOUBLE, TEXT, ERROR, BOOLEAN, VARIANT, ARRAY = 0, 3, 5, 8, 10, 11, 12, 0x2000

automation = ctypes.WinDLL("oleaut32")
automation.SysAllocString.restype = automation.SafeArrayCreate.restype = c_void_p


class Payload(ctypes.Union):
    _fields_ = (("double", c_double), ("long", c_int32), ("short", ctypes.c_int16), ("pointer", c_void_p))


class Variant(ctypes.Structure):
    _anonymous_ = ("payload",)
    _fields_ = (("kind", ctypes.c_uint16), ("payload", Payload), ("record", c_void_p))


class Parameters(ctypes.Structure):
    _fields_ = (("values", POINTER(Variant)), ("names", c_void_p), ("count", c_uint), ("named_count", c_uint))


class Failure(ctypes.Structure):
    _fields_ = (("code", c_uint), ("source", c_wchar_p), ("text", c_wchar_p), ("rest", c_void_p * 5))


def longs(*numbers):
    return (c_int32 * len(numbers))(*numbers)


def packed(value, may_be_range=True):
    if isinstance(value, list):
        return packed_array(value, may_be_range and all(isinstance(row, list) for row in value))
    if isinstance(value, bool):
        return Variant(BOOLEAN, Payload(short=-value))
    if isinstance(value, int):
        return Variant(ERROR, Payload(long=value))
    if isinstance(value, str):
        return Variant(TEXT, Payload(pointer=automation.SysAllocString(value)))
    return Variant(EMPTY) if value is None else Variant(DOUBLE, Payload(double=value))


def packed_array(values, is_range):
    if is_range:  # two dimensions that count from 1
        array = automation.SafeArrayCreate(VARIANT, 2, longs(len(values), 1, len(values[0]), 1))
        cells = {(i, j): cell for i, row in enumerate(values, 1) for j, cell in enumerate(row, 1)}
    else:
        array = automation.SafeArrayCreate(VARIANT, 1, longs(len(values), 0))
        cells = {(i,): cell for i, cell in enumerate(values)}
    for index, cell in cells.items():
        automation.SafeArrayPutElement(c_void_p(array), longs(*index), byref(packed(cell)))
    return Variant(ARRAY | VARIANT, Payload(pointer=array))


def unpacked(variant):
    """Only the types that the VBA is written for; any other raises."""
    if variant.kind == ARRAY | VARIANT:
        return unpacked_array(c_void_p(variant.pointer))
    if variant.kind == TEXT:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    return {LONG: variant.long, DOUBLE: variant.double, BOOLEAN: bool(variant.short)}[variant.kind]


def unpacked_array(array):
    def indices(dimension):
        lowest, highest = c_int32(), c_int32()
        automation.SafeArrayGetLBound(array, dimension, byref(lowest))
        automation.SafeArrayGetUBound(array, dimension, byref(highest))
        assert lowest.value == 0
        return range(highest.value + 1)

    def cell(i, j):
        variant = Variant()
        automation.SafeArrayGetElement(array, longs(i, j), byref(variant))
        return unpacked(variant)

    assert automation.SafeArrayGetDim(array) == 2
    return [[cell(i, j) for j in indices(2)] for i in indices(1)]


class ExcelProcess:
    def environ(self, name):
        return os.environ.get(name, "")

    def change_folder(self, path):
        os.chdir(path)

    def is_file(self, path):
        return Path(path).is_file()

    def load_library(self, path):
        if not ctypes.windll.kernel32.LoadLibraryA(path.encode("mbcs")):
            return False
        # By bare name, as VBA's Declare finds a library that is loaded.
        self.dll = ctypes.WinDLL(Path(path).name, winmode=0)
        return True

    def activate(self, command, activation):
        result = Variant()
        if self.dll.XLPyDLLActivateAuto(byref(result), command.encode("mbcs"), activation):
            return unpacked(result)
        self.server = result.pointer or self.server
        return ""

    def call_udf(self, module, name, arguments):
        return self.timed_call(module, name, arguments, 1)[0]

    def timed_call(self, module, name, arguments, calls):
        """The reply, and the seconds per call. Like late-bound VBA, it looks the method up each time."""
        values = (Variant * 3)(packed(arguments, may_be_range=False), packed(name), packed(module))
        no_interface, method, reply, failure = longs(0, 0, 0, 0), c_int32(), Variant(), Failure()
        start = time.perf_counter()
        for _ in range(calls):
            status = self._dispatch(5, no_interface, byref(c_wchar_p("CallUDF")), 1, 0, byref(method))
            rest = byref(Parameters(values, None, 3, 0)), byref(reply), byref(failure), byref(c_uint())
            status = status or self._dispatch(6, method.value, no_interface, 0, 1, *rest)
            if status:
                raise OSError(failure.text or f"HRESULT {status & 0xFFFFFFFF:#x}")
        seconds = (time.perf_counter() - start) / calls
        return unpacked(reply), seconds

    def _dispatch(self, slot, *arguments):
        table = ctypes.cast(self.server, POINTER(POINTER(c_void_p)))[0]
        return ctypes.WINFUNCTYPE(c_int32, *[c_void_p] * (len(arguments) + 1))(table[slot])(self.server, *arguments)


def main():
    ctypes.windll.ole32.CoInitialize(None)
    process = ExcelProcess()
    for line in sys.stdin:
        method, arguments = json.loads(line)
        try:
            reply = {"value": getattr(process, method)(*arguments)}
        except Exception as error:
            reply = {"error": repr(error)}
        print("reply", json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
