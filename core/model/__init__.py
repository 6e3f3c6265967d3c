"""The network that users build, the checks on what goes into it, and the form of an answer."""
