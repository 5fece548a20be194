"""The published tables. In each list of counts, the last column named varies fastest."""

from typing import Any

import numpy as np
import pandas as pd

_YES_NO = [True, False]


def _people(counts: list[Any], **levels: Any) -> pd.DataFrame:
    cells = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(index=False)
    return cells.loc[cells.index.repeat(np.ravel(counts))].reset_index(drop=True)


def _ordered(*labels: str) -> "pd.Categorical[str]":
    return pd.Categorical(labels, categories=labels, ordered=True)


def tolbutamide() -> pd.DataFrame:
    """Deaths among 409 people with diabetes in a trial of tolbutamide against placebo.

    Columns: `age_group`, `treatment` ("tolbutamide" or "placebo") and `died`.
    Source: University Group Diabetes Program (1970), as tabulated by Rothman (1977).
    """
    return _people(
        [[8, 98, 5, 115], [22, 76, 16, 69]],
        age_group=_ordered("under 55", "55 and over"),
        treatment=["tolbutamide", "placebo"],
        died=_YES_NO,
    )


def azt() -> pd.DataFrame:
    """Deaths among 282 people with AIDS or AIDS-related complex in a trial of zidovudine against placebo.

    Columns: `treatment` ("zidovudine" or "placebo") and `died`.
    Source: Fischl et al. (1987), New England Journal of Medicine.
    """
    return _people([1, 144, 16, 121], treatment=["zidovudine", "placebo"], died=_YES_NO)


def breastfeeding() -> pd.DataFrame:
    """A case-control study of breastfeeding and breast cancer in 1,130 women.

    Columns: `breastfed` and `breast_cancer`.
    Source: Freudenheim et al. (1994), Epidemiology.
    """
    return _people([353, 449, 175, 153], breastfed=_YES_NO, breast_cancer=_YES_NO)


def injection() -> pd.DataFrame:
    """A cohort of 200 children: injections into the thigh in infancy, and later trouble bending the leg.

    Columns: `thigh_injection` and `trouble_bending`.
    Source: Colosimo's lecture notes, Universidade Federal de Minas Gerais.
    """
    return _people([11, 9, 14, 166], thigh_injection=_YES_NO, trouble_bending=_YES_NO)


def tea() -> pd.DataFrame:
    """Fisher's tea tasting: eight cups, one a row, and the taster's guess of what was poured first.

    Columns: `milk_first` and `guessed_milk_first`.
    Source: the experiment in Fisher (1935), The Design of Experiments, with three of four guessed right.
    """
    return _people([3, 1, 1, 3], milk_first=_YES_NO, guessed_milk_first=_YES_NO)


def wynder() -> pd.DataFrame:
    """A case-control study of smoking and lung cancer in 106 physicians.

    Columns: `smoker` and `lung_cancer`.
    Source: Wynder and Cornfield (1953), New England Journal of Medicine.
    """
    return _people([60, 32, 3, 11], smoker=_YES_NO, lung_cancer=_YES_NO)


def dorn() -> pd.DataFrame:
    """Fourteen case-control studies of smoking and lung cancer.

    Columns: `study` (1 to 14), `smoker` and `lung_cancer`.
    Source: Dorn (1954).
    """
    counts = [
        [83, 72, 3, 14],
        [90, 227, 3, 43],
        [129, 81, 7, 19],
        [70, 397, 12, 125],
        [412, 299, 32, 131],
        [597, 666, 8, 114],
        [88, 174, 5, 12],
        [1350, 1296, 7, 61],
        [60, 106, 3, 27],
        [459, 534, 18, 81],
        [724, 246, 4, 54],
        [499, 462, 19, 56],
        [451, 1729, 39, 636],
        [260, 259, 5, 28],
    ]
    return _people(counts, study=range(1, 15), smoker=_YES_NO, lung_cancer=_YES_NO)


def dorn10() -> pd.DataFrame:
    """The ten studies of `dorn` that Gart pooled, under the same numbers.

    Columns: `study`, `smoker` and `lung_cancer`.
    Source: Dorn (1954), as selected by Gart (1962).
    """
    studies = dorn()
    return studies[~studies["study"].isin([4, 6, 7, 11])].reset_index(drop=True)


def histology() -> pd.DataFrame:
    """A case-control study of smoking habit and two types of lung tumour in 1,036 people.

    Columns: `smoking` ("none", "pipe", "cigarette" or "mixed") and `diagnosis` ("adenocarcinoma",
    "epidermoid" or "control").
    Source: Breslow et al. (1954), American Journal of Public Health.
    """
    return _people(
        [[4, 15, 56], [2, 13, 68], [31, 298, 240], [9, 146, 154]],
        smoking=["none", "pipe", "cigarette", "mixed"],
        diagnosis=["adenocarcinoma", "epidermoid", "control"],
    )


def estrogen() -> pd.DataFrame:
    """A case-control study of estrogen use and endometrial cancer in 486 women.

    Columns: `patient_group` ("ordinary" or "referral pattern"), `estrogen` and `endometrial_cancer`.
    Source: Smith et al. (1975), New England Journal of Medicine.
    """
    return _people(
        [[80, 28, 37, 60], [56, 18, 70, 137]],
        patient_group=["ordinary", "referral pattern"],
        estrogen=_YES_NO,
        endometrial_cancer=_YES_NO,
    )


def alcohol() -> pd.DataFrame:
    """A case-control study of daily drinking and myocardial infarction in 2,885 people.

    Columns: `risk_score` (1 to 5), `daily_drinker` and `infarction`.
    Source: Stason et al. (1976), American Journal of Epidemiology.
    """
    return _people(
        [[15, 319, 64, 1409], [8, 53, 72, 381], [14, 41, 68, 161], [12, 18, 67, 71], [13, 4, 66, 29]],
        risk_score=range(1, 6),
        daily_drinker=_YES_NO,
        infarction=_YES_NO,
    )


def diazepam() -> pd.DataFrame:
    """A case-control study of diazepam in pregnancy and congenital heart disease in 1,644 births.

    Columns: `diazepam` and `heart_disease`.
    Source: Rothman et al. (1979), American Journal of Epidemiology.
    """
    return _people([15, 22, 375, 1232], diazepam=_YES_NO, heart_disease=_YES_NO)


def framingham() -> pd.DataFrame:
    """Heart disease among 893 people of the Framingham cohort, by a relative weight of 113 or more.

    Columns: `overweight` and `heart_disease`.
    Source: Dawber et al. (1957), American Journal of Public Health.
    """
    return _people([20, 156, 32, 685], overweight=_YES_NO, heart_disease=_YES_NO)


def framingham_weight() -> pd.DataFrame:
    """The people of `framingham`, in four ordered classes of relative weight.

    Columns: `relative_weight` and `heart_disease`.
    Source: Dawber et al. (1957), American Journal of Public Health.
    """
    return _people(
        [[16, 381], [16, 304], [10, 85], [10, 71]],
        relative_weight=_ordered("<100", "100–112", "113–119", "120+"),
        heart_disease=_YES_NO,
    )


def mice() -> pd.DataFrame:
    """Tumours in 403 mice of two strains and both sexes, with and without a fungicide.

    Columns: `strain` ("X" or "Y"), `sex` ("male" or "female"), `fungicide` and `tumour`.
    Source: Gart (1971), as tabulated by Breslow (1976), Biometrics.
    """
    return _people(
        [[4, 12, 5, 74], [2, 14, 3, 84], [4, 14, 10, 80], [1, 14, 3, 79]],
        strain=["X", "Y"],
        sex=["male", "female"],
        fungicide=_YES_NO,
        tumour=_YES_NO,
    )


def gart() -> pd.DataFrame:
    """Hypothetical data that show confounding: the odds ratio is 1 in each stratum and 3.47 overall.

    Columns: `stratum`, `exposed` and `case`.
    Source: Gart (1962), Biometrics.
    """
    return _people([[10, 150, 10, 150], [250, 50, 50, 10]], stratum=[1, 2], exposed=_YES_NO, case=_YES_NO)


def halperin1() -> pd.DataFrame:
    """Hypothetical strata with equal odds ratios, which Zelen's asymptotic test calls different.

    Columns: `stratum`, `exposed` and `case`.
    Source: Halperin et al. (1977), Biometrika.
    """
    return _people([[200, 30, 10, 40], [10, 30, 10, 800]], stratum=[1, 2], exposed=_YES_NO, case=_YES_NO)


def halperin2() -> pd.DataFrame:
    """Hypothetical strata with different odds ratios, which Zelen's asymptotic test calls equal.

    Columns: `stratum`, `exposed` and `case`.
    Source: Halperin et al. (1977), Biometrika.
    """
    return _people([[190, 810, 10, 990], [750, 250, 250, 750]], stratum=[1, 2], exposed=_YES_NO, case=_YES_NO)


def doctors() -> pd.DataFrame:
    """Coronary deaths among British doctors aged 45 to 84, by smoking; one row a group.

    Columns: `age_group`, `smoker`, `deaths` and `person_years`.
    Source: Doll and Hill (1966).
    """
    groups = _people([1] * 8, age_group=_ordered("45–54", "55–64", "65–74", "75–84"), smoker=_YES_NO)
    return groups.assign(
        deaths=[104, 12, 206, 28, 186, 28, 102, 31],
        person_years=[43248, 10673, 28612, 5710, 12663, 2585, 5317, 1462],
    )


def fluoroscopy() -> pd.DataFrame:
    """Breast cancer in women with tuberculosis, by repeated chest fluoroscopy; one row a group.

    Columns: `fluoroscopy`, `breast_cancers` and `person_years`.
    Source: Boice and Monson (1977), Journal of the National Cancer Institute.
    """
    return pd.DataFrame({"fluoroscopy": _YES_NO, "breast_cancers": [41, 15], "person_years": [28010, 19017]})


def freireich() -> pd.DataFrame:
    """Remission of acute leukaemia in 42 children, in a trial of 6-mercaptopurine against placebo.

    Columns: `treatment` ("6-MP" or "placebo"), `weeks` in remission and `relapsed`.
    Source: Freireich et al. (1963), Blood, as tabulated by Gehan (1965).
    """
    relapses, censored = [6, 6, 6, 7, 10, 13, 16, 22, 23], [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]
    placebo = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]
    return pd.DataFrame(
        {
            "treatment": ["6-MP"] * 21 + ["placebo"] * 21,
            "weeks": relapses + censored + placebo,
            "relapsed": [True] * len(relapses) + [False] * len(censored) + [True] * len(placebo),
        }
    )
