"""Importing this registers every rule."""

# ruff: noqa: F401

import mm1sym.numeric.arithmetic
import mm1sym.numeric.derivatives
import mm1sym.numeric.functions.combinatorial
import mm1sym.numeric.functions.elementary
import mm1sym.numeric.functions.polynomials
import mm1sym.numeric.functions.special
import mm1sym.numeric.integrals
import mm1sym.numeric.laws
import mm1sym.numeric.limits.asymptotic
import mm1sym.numeric.limits.operator
import mm1sym.numeric.matrices
import mm1sym.numeric.queue.arrivals
import mm1sym.numeric.queue.convolutions
import mm1sym.numeric.queue.functions
import mm1sym.numeric.queue.state_sums
import mm1sym.numeric.rational_sums
import mm1sym.numeric.recurrent_sums
import mm1sym.numeric.shapes
import mm1sym.numeric.sums
import mm1sym.numeric.transforms
