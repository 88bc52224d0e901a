"""The queue's quantities, laws and operators as SymPy objects, and the bridge between SymPy and the tree."""
