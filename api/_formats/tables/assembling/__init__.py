"""One network from the parts that blocks or frames hold. ``assembler`` takes the steps."""
