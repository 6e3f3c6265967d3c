"""Networks as node-link JSON, and solutions as JSON of our own."""
