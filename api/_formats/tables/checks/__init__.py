"""Signs that a table does not say what was meant. They serve files and frames alike."""
