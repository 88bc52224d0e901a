"""Limits, by series where there is one and else by looking very far along the approach."""
