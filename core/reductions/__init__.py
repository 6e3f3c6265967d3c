"""Each module turns a problem into a plainer one, and knows the way back."""
