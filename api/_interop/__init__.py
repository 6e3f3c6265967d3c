"""Problems and solutions in the types of other libraries: matrices, frames and graphs."""
