from dipso_core import NSGA2, Stop, read, solve
from tests.shops import KACEM_FRONTS, points


def test_it_finds_the_proven_front_and_keeps_its_population_diverse():
    result = solve(read("kacem_4x5"), NSGA2(), stop=Stop(iterations=200))
    assert points(result.front) == KACEM_FRONTS["kacem_4x5"]
    assert result.evaluations == 201 * 1000
    assert result.history.samples["distinct"].min() > 900
