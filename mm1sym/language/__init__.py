"""From text to claims: expressions, domains, files, and errors with positions."""
