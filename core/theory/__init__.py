"""Flow theory: cuts, augmentation, decomposition, and the checkers of certificates."""
