"""CDC's Oswego outbreak, which is in the public domain."""

import pandas as pd

_FOODS = (
    *(
        "baked_ham",
        "spinach",
        "mashed_potato",
        "cabbage_salad",
        "jello",
        "rolls",
        "brown_bread",
        "milk",
        "coffee",
    ),
    *("water", "cakes", "vanilla_ice_cream", "chocolate_ice_cream", "fruit_salad"),
)
# Three people a line: age, sex, time of the meal, day in April and time of onset, and each food.
_PEOPLE = """
11 M     -        - nnnnnnnnnnnnyn | 52 F 20:00 19T00:30 yyynnynnynnynn | 65 M 18:30 19T00:30 yyyynnnnynnyyn
59 F 18:30 19T00:30 yynnnnnnynyyyn | 13 F     -        - nnnnnnnnnnnnyn | 63 F 19:30 18T22:30 yynyynnnnynynn
70 M 19:30 18T22:30 yyynyyynyynynn | 40 F 19:30 19T02:00 nnnnnnnnnnnyyn | 15 F 22:00 19T01:00 nnnnnnnnnnynyn
33 F 19:00 18T23:00 yyynnyynnynyyn | 65 M     -        - yyynyynnnnnynn | 38 F     -        - yyynnynnynnyyy
62 F     -        - yynyyyynnynnnn | 10 M 19:30 19T02:00 nnnnnnnnnnnyyn | 25 M     -        - yyyyyyyyyyyynn
32 F     - 19T10:30 yynnnynnynyyyn | 62 F     - 19T00:30 nnnnnnnnnnnynn | 36 M     - 18T22:15 yynynyynnnnynn
11 M     -        - yy?ynynnnynnyn | 33 F     - 18T22:00 yyyyyynnyyyyyn | 13 F 22:00 19T01:00 nnnnnnnnnnyynn
 7 M     - 18T23:00 yyyyyyynnyyyyn | 64 M     -        - nnnnnnnnnnnynn |  3 M     - 18T21:45 nyynnynnnyyynn
65 F     -        - yyyyynynynyyyn | 59 F     - 18T21:45 nyyynyynnyyynn | 15 F 22:00 19T01:00 nnnnnnnnnnyyyn
62 M     -        - yynynyynyyynyn | 37 F     - 18T23:00 yyynyyynynyynn | 17 M 22:00        - nnnnnnnnnnyyyn
35 M     - 18T21:00 yyynyyynynyyny | 15 M 22:00 19T01:00 nnnnnnnnnnyynn | 50 F 22:00 19T01:00 nnnnnnnnnnnynn
40 M     -        - yynnnyynyyynyy | 35 F     -        - yyynnyynyynnyn | 35 F     - 18T21:15 yyyynyynynnynn
36 M     -        - ynyynyynynnnyn | 57 F     - 18T23:30 yynyyyynynyyyn | 16 F 22:00 19T01:00 nnnnnnnnnnynyn
68 M     - 18T21:30 ynyynnynynnynn | 54 F     -        - yyynnynnynynyn | 77 M     - 19T02:30 nnnnnnnnnnnyny
72 F     - 19T02:00 yynyynynynyyyn | 58 M     - 18T21:30 yyynnnyyynny?y | 20 M 22:00        - nnnnnnnnnnyyyn
17 M     -        - yyynnynnnynyyn | 62 F     - 19T00:30 yynnnynnnynynn | 20 F 19:00 19T01:00 nnnnnnnnnnnynn
52 F     - 18T22:30 yyyynynnynnyyn |  9 F     -        - nnnnnnnnnnynyn | 50 M     -        - yyyyyyyyyyynyn
 8 M 11:00 18T15:00 nnnnnnnnnnnyyn | 35 F     -        - nnnnnnnnnnnyyn | 48 F     - 19T00:00 yyyyyyyyynyyyn
25 M     - 18T23:00 ynynnyynnyyyyn | 11 F     -        - nnnnnnnnnnnnyn | 74 M     - 18T22:30 yyyyyyynynyynn
12 F 22:00 19T01:00 nnnnnnnnnnyyyn | 44 F 19:30 19T02:30 yyynnynnnyynyn | 53 F 19:30 18T23:30 yyyyynynyyyyyn
37 M     -        - nnnnnnnnnnnnyn | 24 F     -        - yyynnynnynnnnn | 69 F     -        - nyynynynnyynyn
 7 M     -        - yyyyyynnnyynyn | 17 F 22:00 19T01:00 nnnnnnnnnnyyyn |  8 F     - 19T00:30 ynyyynnnnnyyyn
11 F 19:30        - yyyynynnyynnyn | 17 M 19:30        - yyyynynnynyynn | 36 F     -        - nnnnnnnnnnnnyn
21 F     - 19T00:30 ynnyynnnnnnyyn | 60 M 19:30 19T01:00 nnnnnnnnnnyynn | 18 F 19:30 19T00:00 yyyyynnnnyyyyn
14 F 22:00        - nnnnnnnnnnyynn | 52 M     - 19T02:15 ynynyyynyyyyyn | 45 F     - 18T23:00 yyyyyyynynyyny
"""


def oswego() -> pd.DataFrame:
    """Gastroenteritis among 75 people at a church supper in Oswego County, New York, on 18 April 1940.

    Columns: `id`, `age`, `sex`, the time of the `meal` where it is known, `ill` and the time of `onset`; and whether
    each had `baked_ham`, `spinach`, `mashed_potato`, `cabbage_salad`, `jello`, `rolls`, `brown_bread`, `milk`,
    `coffee`, `water`, `cakes`, `vanilla_ice_cream`, `chocolate_ice_cream` and `fruit_salad`.
    Source: Centers for Disease Control and Prevention, teaching case "Oswego"; Gross (1976), Public Health Reports.
    """
    age, sex, meal, onset, foods = zip(
        *(each.split() for each in _PEOPLE.strip().replace("\n", "|").split("|")), strict=True
    )
    people = {
        "id": range(1, len(age) + 1),
        "age": list(map(int, age)),
        "sex": [{"F": "female", "M": "male"}[each] for each in sex],
        "meal": pd.to_datetime(["NaT" if each == "-" else f"1940-04-18T{each}" for each in meal]),
        "ill": ["no" if each == "-" else "yes" for each in onset],
        "onset": pd.to_datetime(["NaT" if each == "-" else f"1940-04-{each}" for each in onset]),
    }
    eaten = {
        food: [{"y": "yes", "n": "no"}.get(each[at]) for each in foods] for at, food in enumerate(_FOODS)
    }
    return pd.DataFrame(people | eaten)
