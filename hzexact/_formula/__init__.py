"""Formulas and conditions in hzexact's own exact form (`tree`), and the reader of their text (`text`).

The form is plain data. Unlike a sympy expression it is never rewritten: not when it is built, nor when it is pickled.
"""
