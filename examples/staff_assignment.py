"""Fill a day's shifts with qualified staff, as close to their wishes as can be."""

import mincostflow as mcf

staff = ["senior nurse", "nurse", "midwife", "paramedic", "trainee"]
shifts = ["ward, early", "ward, late", "maternity", "emergency"]
# How much each would like each shift, from 1 to 5. None is not qualified.
wishes = [
    [5, 2, 3, 4],
    [4, 3, None, 2],
    [2, 1, 5, None],
    [None, None, None, 3],
    [3, 1, None, None],
]

rota = mcf.assignment(wishes, maximize=True, labels=(staff, shifts))
for person, shift in zip(rota.rows, rota.columns, strict=True):
    print(f"{shifts[shift]:12} {staff[person]}")
print(f"Total of wishes: {rota.cost}")

print("\nWithout the midwife and the senior nurse:")
present = [1, 3, 4]
names = [staff[person] for person in present]
thin = mcf.assignment([wishes[person] for person in present], maximize=True, labels=(names, shifts))
print("Uncovered:", *(shift for shift in shifts if thin.solution.left[shift]))
