"""However a range is dressed, every worksheet function gives the same figures or an error."""

import random

import pytest

from xlsolv.sheet import Arg, Example, Vector, all_functions, read, sheet_function

from . import disguises
from .disguises import OF_A_LIST, OF_A_TABLE, agree, is_table
from .labelled_calls import is_list, is_square, labelled_call


def shuffled_risks(rows, rng):
    return [rows[0], *disguises.other_order(rows[1:], rng)]


OF_A_SQUARE = [shuffled_risks, disguises.title, disguises.trailing_blanks, disguises.turned]
REORDERING = {shuffled_risks, disguises.shuffled, disguises.shuffled_columns}
# The order of these is part of their meaning.
ORDERED = {"moves", "observations"}


def outfits(value, rng, *, singly):
    """Each disguise on its own, then several at once."""
    known = OF_A_LIST if is_list(value) else OF_A_SQUARE if is_square(value) else OF_A_TABLE if is_table(value) else []
    if singly:
        yield from ([disguise] for disguise in known)
    for _ in range(4 if known else 0):
        yield sorted(rng.sample(known, 3), key=known.index)


def trials(function):
    """For each disguised call: what was done, and whether it gave "same", "error" or other figures."""
    call, rng = labelled_call(function), random.Random(function.name)
    clean = function.evaluate(call).value
    is_simulated = any(arg.name == "seed" for arg in function.args)
    for position, (arg, value) in enumerate(zip(function.args, call, strict=False)):
        for outfit in outfits(value, rng, singly=not is_simulated):
            is_reordered = not REORDERING.isdisjoint(outfit)
            if is_reordered and (arg.name in ORDERED or (is_simulated and position == 0)):
                continue  # the draws follow the order of the first argument
            dressed = value
            for disguise in outfit:
                dressed = disguise(dressed, rng)
            outcome = function.evaluate([*call[:position], dressed, *call[position + 1 :]])
            if outcome.reason and not outcome.reason.startswith("Unexpected"):
                verdict = "error"
            elif len(value[0]) == 1 and "is the sum of the others" in outcome.explanation:
                verdict = "error"  # in one column a sum can be a coincidence, so it gives only a warning
            else:
                verdict = "same" if agree(outcome.value, clean, in_any_order=is_reordered) else outcome
            yield f"{arg.name}: {' + '.join(disguise.__name__ for disguise in outfit)}", verdict


@pytest.mark.parametrize("function", all_functions().values(), ids=lambda function: function.name)
def test_a_disguised_range_gives_the_same_figures_or_an_error(function):
    assert [trial for trial in trials(function) if trial[1] not in ("same", "error")] == []


@pytest.mark.parametrize("name", ["SCR_AGG", "SCR_ALLOC", "SCR_BRIDGE", "LOGN_SKEW_UPDATE", "RSTAR"])
def test_what_is_clear_is_read_and_not_refused(name):
    verdicts = {done: verdict for done, verdict in trials(all_functions()[name]) if "+" not in done}
    refused = {done.split()[1] for done, verdict in verdicts.items() if verdict == "error"}
    assert len(verdicts) >= len(OF_A_LIST)
    assert refused <= {"subtotal", "diversified_total"}


def test_a_function_that_ignores_names_is_caught():
    @sheet_function(
        Arg("a", read.vector, "A."), Arg("b", read.vector, "B."), example=Example([[[1, 2, 7]], [[3, 5, 4]]], 41)
    )
    def BY_POSITION(a: Vector, b: Vector):
        """A sum of products."""
        return float(a.values @ b.values)

    assert dict(trials(BY_POSITION))["b: shuffled"] not in ("same", "error")
