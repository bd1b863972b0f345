"""Check a LaTeX document as it stands: its displays become trees, and the trees, in context, claims."""
