"""A paper: its manifest, its scripts, its displays as printed, and what the verdicts say of its results."""
