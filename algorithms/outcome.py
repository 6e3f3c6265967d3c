"""How a loop stands: the paper's return flag, with two more ways to end."""

CONTINUE, SUCCESS, INFEASIBLE, STOPPED, OVERFLOW = range(5)
