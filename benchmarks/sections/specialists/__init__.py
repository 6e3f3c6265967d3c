"""Each kind of input against the library that people would pick for just that kind."""
