"""Any names that are written into one cell come back whole."""

import random

import pytest

from pandas_epi import names

PIECES = [", ", ",", ":", '"', '""', "(", ")", "[", "]", "{", " and ", " or ", "a", "b", " ", "é", "\n"]


def wild(generator, count):
    return ["".join(generator.choices(PIECES, k=generator.randint(1, 5))) for _ in range(count)]


@pytest.mark.parametrize("seed", range(5))
def test_round_trips(seed):
    generator = random.Random(seed)
    for _ in range(400):
        some = wild(generator, generator.randint(1, 4))
        for joint in (names.COMMA, names.COLON):
            assert names.split_names(names.join_names(some, joint), joint) == some
        assert names.split_words(names.join_words(some, "or"))[0] == some
        terms = list({tuple(wild(generator, generator.randint(1, 3))) for _ in some})
        assert names.split_terms(names.join_terms(terms)) == terms
        for chosen in (terms[:1], terms):
            for model in (terms, terms[1:]):
                assert names.read_term(names.write_term(chosen, model), model) == chosen


def test_only_what_needs_it_is_quoted():
    assert names.join_names(["(0, 30]", "waist:hip", "Age, years"]) == '(0, 30], waist:hip, "Age, years"'
    model = [("waist:hip",), ("a:b",), ("a", "b")]
    assert [names.write_term([term], model) for term in model] == ["waist:hip", '"a:b"', "a:b"]
