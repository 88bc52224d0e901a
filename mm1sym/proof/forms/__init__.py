"""Rules that bring one family of functions or one operator into the normal form."""
