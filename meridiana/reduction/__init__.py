"""From readings to results: the classical methods, the adjustment, the simulator.

`night` takes these steps. Imports run from `diagnosis` through `adjustment`, `start` and `model`
to `observations`.

1. `observations` turns rows into arrays, with every correction that needs no sky. `model` holds
   the unknowns and their priors, and predicts the readings from them.
2. `diagnosis.unnamed` names each `?`, and `start` finds starting values.
3. Screen: `adjustment.screening` strikes out the blunders, inside `adjustment.solver`'s iteration.
   Each step goes from `equations` through `normals` to a `fit`, which has the tests.
4. Test and explain: `diagnosis.explanation` tests the book. With cause, `diagnosis.search` tries
   what `diagnosis.table` proposes, and `diagnosis.verdict` says whether one mistake is singled out.
5. Fit: `adjustment.estimates` gives the answer. `components` weighs the readings, `effects`
   chooses what is estimated, and `uncertainty` draws up the budget.
6. `diagnosis.reliability` has `sphere.reliability` try the usual mistakes, and `evidence` sets the
   outcome beside the book's `records`. `causes` names each slip, and `findings` words it all.
7. `classical` lists each pointing's corrections and runs the methods on them. `survey` gives the
   shots and sets, and goes on to the monuments, the ellipsoid and the grid.

`together` sets several reductions side by side: nights, a class, a profile. Every limit of a test
is in `sphere.significance`, and the usual priors are in `sphere.priors`.
"""
