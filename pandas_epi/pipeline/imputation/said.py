"""The notes of an imputation."""

from pandas_epi.result.note import Scope, caution, decision

REDUNDANT_PREDICTORS = decision(
    "redundant_predictors",
    "Some imputation models left out all or part of {columns:and}, as constant or collinear with other predictors.",
    Scope.SAMPLE,
)
PERFECT_PREDICTION = decision(
    "perfect_prediction",
    "Some levels of {columns:and} were predicted perfectly, so the imputation added weighted pseudo-observations.",
    Scope.SAMPLE,
)
ONE_OBSERVED_VALUE = caution(
    "one_observed_value",
    "Only one value of {columns:and} was observed, overall or in a group, so every missing value was given that one.",
    Scope.SAMPLE,
    advice="if a blank means no, fill it in before imputing",
)
FEW_OBSERVED_VALUES = caution(
    "few_observed_values",
    "The imputation of {columns:and} rests on few observed values for the number of predictors.",
    Scope.SAMPLE,
    advice="list fewer columns, or impute in larger groups",
)
CHAINS_NOT_SETTLED = caution(
    "chains_not_settled",
    "The imputed values of {columns:and} had not settled by the last iteration.",
    Scope.SAMPLE,
    advice="raise iterations=, or leave out a column that is made from others",
)
DESIGN_NOT_IMPUTED = caution(
    "design_not_imputed",
    "The imputation left out {columns:and} of the survey's design, whose groups are too many or too small.",
    Scope.SAMPLE,
)
