"""Reports in LaTeX, HTML and Markdown, from claim files and their results."""
