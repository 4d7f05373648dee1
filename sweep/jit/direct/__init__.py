"""Translates a kernel's Python straight into LLVM code, which is far quicker than numba's way.

numba infers types for each function apart, and optimizes each again in every caller. Here one walk
over the syntax trees writes a single LLVM function, with every call inlined. It knows only the part
of Python that formulas need, and gives it numba's meaning. Anything else raises `Untranslatable`,
and numba compiles that kernel.

values.py       what a Python value is while it is translated
arithmetic.py   operators
arrays.py       arrays, and library.py the built-in and NumPy functions
paths.py        variables, where branches and loops meet
expressions.py  the walk over an expression, and statements.py that over a function's body
entry.py        a whole kernel, and how Python calls it
"""
