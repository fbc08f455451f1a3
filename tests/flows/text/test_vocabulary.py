"""The vocabulary files agree with each other, and meet their targets on published labels."""

from collections import defaultdict

import pytest

from benchmarks import parts
from support import public
from wearout.flows.text import lexicon, work


def meanings_of(code):
    return {(term.role, term.meaning, term.size) for term in lexicon.listed_terms(code) if term.meaning}


@pytest.mark.parametrize("code", lexicon.LANGUAGES)
def test_a_word_has_one_meaning_in_a_language(code):
    meanings = defaultdict(set)
    for term in lexicon.listed_terms(code):
        meanings[lexicon.fold(term.shown)].add((term.role, term.meaning))
    assert {word: meant for word, meant in meanings.items() if len(meant) > 1} == {}


def test_a_meaning_stands_in_the_same_table_in_every_language():
    tables = defaultdict(set)
    for code in lexicon.LANGUAGES:
        for role, meaning, size in meanings_of(code):
            tables[meaning].add((role, size))
    assert {meaning: places for meaning, places in tables.items() if len(places) > 1} == {}
    assert {meaning for meaning, places in tables.items() if ("action", 5) in places} == set(work.ACTIONS)


def test_traits_are_of_listed_meanings():
    def words(value):
        if isinstance(value, str):
            return {value}
        return set().union(*map(words, value.values() if isinstance(value, dict) else value))

    assert words(lexicon.read_file("meanings")) <= {meaning for _, meaning, _ in meanings_of(lexicon.ENGLISH)}


def test_against_the_labels_of_maintie():
    score = parts.score_labelled(parts.read_labelled(public("logs/work-order-texts/labelled.csv")))
    assert score["get_a_component"] >= 0.90
    assert score["name_an_object"] >= 0.93
    assert min(score["replacement_or_not"], score["replacements_found"]) >= 0.95


def test_against_the_labels_of_the_excavators():
    """Keywords written for this log agreed in 92.7%."""
    score = parts.score_excavators(parts.read_excavators(public("logs/excavators/excavators-cleaned.csv")))
    assert score["failures_get_a_component"] >= 0.80
    assert score["claims_agree"] >= 0.927
