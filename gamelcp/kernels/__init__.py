"""This package holds the kernels: inner loops that Numba compiles, which work only on arrays.

    the task                            the entry point, and what it rests on
    search a tree of faces              `tree`, with `faces`, `proofs` and `scores`
    cut it for ESS, or for the best     `definiteness`; `ceilings`
    solve that tree's leaves exactly    `leaves` and `double_description`
    guess one equilibrium's supports    `lemke_howson` and `simplex`
    prove them, and bound the error     `enclosure`
    solve many small games              `batch`, with `minors`
    narrow down many players' mixes     `subdivision`, with `separation` and `cell_layout`
    simulate a finite population        `population`, with `population_steps`

`frames` and `pivoting` give the float tableaus, `lanes` and `double_double` the arithmetic, and
`compiler` the decorators. Ask `availability` before importing any other module, as all but
`cell_layout` and `population_steps` load Numba.

Kernels avoid branches in hot loops, so they often count with truth values. They also write
`range(n if condition else 0)` for a loop that runs only if the condition holds.
"""
