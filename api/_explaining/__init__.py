"""What a solution means, for people."""
