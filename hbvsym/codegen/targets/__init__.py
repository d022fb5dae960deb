"""The proved formula for other languages: C, R, JavaScript and a workbook.

``description`` says what is exported, once. Each target adds its printer and its way of checking input.
"""
