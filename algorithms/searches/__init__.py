"""The subprocedures that the paper assumes: their contracts, their laws, and ours."""
