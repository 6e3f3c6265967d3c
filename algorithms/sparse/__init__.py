"""Assignment on a sparse matrix, which stays in compressed rows from its costs to its pairs."""
