"""Okamoto's formula for hepatitis B infection through shared needles: proved, typeset and computed.

The public interface is the names in ``__all__``, which ``__init__.pyi`` lists. Each loads on first use, so
a numeric call never waits for SymPy, Matplotlib or numba.
"""

from lazy_loader import attach_stub as _attach_stub

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = _attach_stub(__name__, __file__)
