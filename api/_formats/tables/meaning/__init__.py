"""What the columns of a table or frame mean: the ``vocabulary``, its ``phrases``, and ``roles``."""
