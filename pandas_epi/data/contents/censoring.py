"""An outcome of follow-up that marks who was censored, so that its 1 is not the event."""

from collections.abc import Hashable

from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import fold, split_code, word_set, words_in_name
from pandas_epi.errors import warn

_CENSORED = word_set(
    "censored censurado censurada censurados censure censuree zensiert gecensureerd censurato"
)
_NO_EVENT = _CENSORED | word_set("alive living survived vivo vivant eventfree")
# Published data use these both ways: the cens of the German Breast Cancer Study is 1 for an event.
_EITHER_WAY = word_set("cens censor censoring censorship censura zensur censuur")
_NEGATIONS = word_set("not non no un nao")
# Words that leave a name's meaning as it is, with the usual abbreviations of endpoints.
_FILLERS = word_set("is was still flag fl ind indicator yn right os pfs dfs efs rfs ttp tte")


def names_censoring(name: Hashable) -> bool:
    words = words_in_name(column_label(name))
    return _says_no_event(words) or (
        _NEGATIONS.isdisjoint(words) and not (_CENSORED | _EITHER_WAY).isdisjoint(words)
    )


def _says_no_event(words: list[str]) -> bool:
    """CNSR is CDISC's, and is 0 for an event. But death_censored_graft_loss is itself an event."""
    rest = "".join(word for word in words if word not in _FILLERS)
    return rest in _NO_EVENT or any(word.endswith("cnsr") for word in words)


def event_of_follow_up(levels: Levels) -> str | None:
    """The level that is the event, where the name or the labels say that the other one is censoring."""
    pair = levels.known_pair
    labels = [pair.negative, pair.positive] if pair else levels.labels
    if len(labels) != 2:
        return None
    others = [label for label in labels if fold(split_code(label)[1]) not in _CENSORED]
    if len(others) == 1 and others[0] not in levels.unknown:
        return others[0]
    if not (pair and pair.is_yes_or_no and names_censoring(levels.name)):
        return None
    no, yes = map(levels.quoted, labels)
    if _says_no_event(words_in_name(column_label(levels.name))):
        warn(
            f"By its name, outcome {levels.name!r} is {yes} for those who did not have the event, so {no} is taken as "
            f"the event. To confirm that, pass event={no}; otherwise, event={yes}."
        )
        return pair.negative
    warn(
        f"{yes} is taken as the event, but by its name, outcome {levels.name!r} may mark censoring. If {yes} means "
        f"censored, pass event={no}; to confirm that it is the event, event={yes}."
    )
    return None
