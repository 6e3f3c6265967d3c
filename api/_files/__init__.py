"""Files as bytes and text, whatever they hold: their names, loading, and safe replacing."""
