"""The stated limits on input. docs/claim-files.md lists them."""

FORMAT = 1
FILE_BYTES = 10_000_000
FORMULA_CHARACTERS = 50_000
DEPTH = 100  # low enough that every recursive walk of a tree fits in Python's stack
EXPANDED_NODES = 50_000
LITERAL_DIGITS = 2_000  # also the largest exponent after an e
MAGNITUDE_DIGITS = 1_000_000
PROBLEMS = 200
