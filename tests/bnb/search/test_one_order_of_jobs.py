"""Heads that clash on no machine are not yet a schedule if one job overtakes another."""

import bnb


def test_a_job_does_not_overtake_another_that_waits():
    routes = [[("Saw", 1), ("Booth", duration)] for duration in (1, 2, 1)]
    shop = bnb.job_shop(routes, release=[0, 4, 2], min_wait=[9, 9, 0], permutation=True, minimize="makespan")
    result = bnb.solve(shop, search="learning", threads=1)
    assert (result.status, result.objective) == ("optimal", 4 + 1 + 9 + 2)
