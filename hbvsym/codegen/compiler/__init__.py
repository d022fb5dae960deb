"""Any expression as a function of arrays whose rounding error is bounded."""
