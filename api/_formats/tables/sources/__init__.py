"""From a file to its sheets, with a module for each kind of file."""
