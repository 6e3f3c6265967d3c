"""Transport between points, and the ways in which their pairs are priced without an edge each."""
