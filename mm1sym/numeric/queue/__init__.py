"""The values of the queue's quantities, as enclosures."""
