"""What a notebook calls: `verify`, `derive`, and the queues with their named formulas."""
