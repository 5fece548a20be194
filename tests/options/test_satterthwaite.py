"""Every call that takes clusters has Satterthwaite's limits, and they go with the options that read rows."""

import pytest

from tests.options.cases import cases_of, find_calls
from tests.options.jobs import Job
from tests.options.verdicts import ROUTES

CALLS = {
    name: call for name, call in find_calls().items() if "cluster" in call.__annotations__ and "." not in name
}


@pytest.mark.parametrize("name", CALLS)
def test_each_call(name):
    case = cases_of(CALLS[name])[0]
    usual = Job(case.function, case.arguments).given().with_option("cluster")
    job = usual.given(method="satterthwaite")
    has_limits = usual.table().conf_low.notna()
    assert (job.table().wald_std_error != usual.table().wald_std_error)[has_limits].all()
    assert job.table().denominator_dof[has_limits].between(1, 5.01).all()
    for option in ("by", "weights", "missing"):
        ROUTES[option](job.with_option(option))
