"""The public surface as data: signatures and result columns.

After adding to the surface, pin it, from the project's root: python -m tests.surface
"""

import inspect
import json
from pathlib import Path

import pandas as pd

import pandas_epi as pe
from tests.calls import EVERY_CALL, PLANS, SURVEY_CALLS, cohort

PINNED = Path(__file__).parent / "surface.json"


def functions():
    found = {}
    for prefix, owner in (
        ("", pe),
        *(
            (f"{name}.", getattr(pe, name))
            for name in ("fit", "plot", "plan", "convert", "datasets", "Model", "Report")
        ),
    ):
        names = getattr(owner, "__all__", [name for name in vars(owner) if not name.startswith("_")])
        found |= {prefix + name: each for name in names if inspect.isfunction(each := getattr(owner, name))}
    return found


def parameters(function):
    """Those that may be given by position, and those by keyword only, each with its default."""
    lists = [[], []]
    for each in inspect.signature(function).parameters.values():
        if each.name != "self":
            lists[each.kind >= each.KEYWORD_ONLY].append(str(each.replace(annotation=each.empty)))
    return lists


def columns(result):
    return [
        f"{name}:{dtype}" if pd.api.types.is_numeric_dtype(dtype) else f"{name}:text"
        for name, dtype in result.dtypes.items()
    ]


def results():
    frame = cohort(0)
    found = {str(call): call(frame) for call in EVERY_CALL if call.name != "crosstab"}
    found |= {f"{call}-survey": call(frame, survey=True) for call in SURVEY_CALLS}
    model = frame.epi.fit.logistic("y", ["x", "s"])
    dated, hazards = (
        pe.datasets.simulated_cohort(),
        pe.datasets.freireich().epi.fit.cox("relapsed", "treatment", time="weeks"),
    )
    found |= {
        f"Model.{name}": getattr(model, name)()
        for name in ("glance", "fitted", "test", "diagnostics", "goodness_of_fit")
    }
    return found | {
        "Model.contrast": model.contrast({"x": 1}, {"x": 0}),
        "Model.predict_interval": model.predict_interval(frame),
        "Model.steps": model.select().steps,
        "compare_models": pe.compare_models(frame.epi.fit.logistic("y", "x"), model),
        "table_one-by": frame.epi.table_one("x", by="g", p_values=True),
        "e_value": frame.epi.risk_ratio("x", "y").epi.e_value(),
        "increment": frame.epi.logistic("y", "s", increment={"s": 2}),
        "epidemic_curve": dated.epi.epidemic_curve("entry", "year"),
        "split_time": dated.epi.split_time("heart_disease", "entry", "exit", follow_up=[5], by="sex"),
        "Model.proportional_hazards": hazards.proportional_hazards(),
        "Model.schoenfeld": hazards.schoenfeld(),
        **{f"plan.{name}": getattr(pe.plan, name)(**options) for name, options in PLANS.items()},
        "from_counts": pe.from_counts([[[1, 2], [3, 4]]] * 2),
        **{name: load() for name, load in functions().items() if name.startswith("datasets.")},
    }


def surface():
    found = {
        f"{name}()": [" ".join(each) for each in parameters(function)]
        for name, function in functions().items()
    }
    found |= {
        name: [base.__name__ for base in each.__mro__ if issubclass(base, Exception)]
        for name in pe.__all__
        if inspect.isclass(each := getattr(pe, name))
    }
    return found | {f"columns of {name}": " ".join(columns(result)) for name, result in results().items()}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in surface().items())
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
