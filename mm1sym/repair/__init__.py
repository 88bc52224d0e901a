"""The search for a small repair of a refuted statement. It works on written trees, so in the author's notation."""
