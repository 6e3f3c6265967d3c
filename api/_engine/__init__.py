"""Between ``solve`` and an algorithm: choosing, binding to a backend, rounding and repairing."""
